package server

import (
	"flag"
	"fmt"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var update = flag.Bool("update", false, "rewrite the record of the routes, and the picture of the page")

type schema struct {
	Ref        string `json:"$ref"`
	Type       any    // a name, or a list of names
	Enum       []string
	Required   []string
	Items      *schema
	OneOf      []schema
	AnyOf      []schema // forms that are each a promise
	Properties map[string]schema
}

func (s schema) String() string {
	switch {
	case s.Ref != "":
		return path.Base(s.Ref)
	case s.OneOf != nil:
		return fmt.Sprint("one of ", s.OneOf)
	case s.Enum != nil:
		return strings.Join(s.Enum, "|")
	case s.Items != nil:
		return fmt.Sprint("array of ", *s.Items)
	case s.Type == nil:
		return "any"
	}
	return fmt.Sprint(s.Type)
}

type document struct {
	Paths map[string]map[string]struct {
		Parameters []struct {
			Name, In string
			Required bool
			Schema   schema
		}
		RequestBody struct {
			Content map[string]struct{ Schema schema }
		}
		Responses map[string]struct {
			Content map[string]struct{ Schema schema }
		}
		Security []map[string][]string
	}
	Components struct{ Schemas map[string]schema }
}

// promises returns a line for each thing in the document that a client may rely on.
func (d document) promises() (lines []string) {
	add := func(format string, args ...any) { lines = append(lines, fmt.Sprintf(format, args...)) }
	required := map[bool]string{true: ", required"}
	for route, methods := range d.Paths {
		for method, op := range methods {
			name := strings.ToUpper(method) + " " + route
			for _, p := range op.Parameters {
				add("%s %s %s: %v%s", name, p.In, p.Name, p.Schema, required[p.Required])
			}
			for kind, media := range op.RequestBody.Content {
				add("%s takes %s: %v", name, kind, media.Schema)
			}
			for kind, media := range op.Responses["200"].Content {
				add("%s gives %s: %v", name, kind, media.Schema)
			}
			if op.Security != nil {
				add("%s needs the token", name)
			}
		}
	}
	for name, s := range d.Components.Schemas {
		for field, property := range s.Properties {
			forms := property.AnyOf
			if forms == nil {
				forms = []schema{property}
			}
			for _, form := range forms {
				add("field %s.%s: %v%s", name, field, form, required[slices.Contains(s.Required, field)])
			}
		}
	}
	return lines
}

func TestRoutesParametersFieldsAndMetricsAreTheRecordedOnes(t *testing.T) {
	const record = "../testdata/surface/routes.txt"
	s := start(t, town(t), nil)
	text := s.ok("/openapi.json", "")
	d := decode[document](t, text)[0]
	for _, ref := range regexp.MustCompile(`#/components/schemas/(\w+)`).FindAllStringSubmatch(text, -1) {
		assert.Contains(t, d.Components.Schemas, ref[1])
	}
	lines := d.promises()
	for _, pattern := range s.server.Patterns() {
		if !strings.Contains(pattern, "/page/") { // the page's own
			lines = append(lines, "route "+pattern)
		}
	}
	s.await(`ppsp_requests_total{code="200",route="/openapi.json"} 1`)
	for _, metric := range regexp.MustCompile(`# TYPE (ppsp_.*)`).FindAllStringSubmatch(s.ok("/metrics", ""), -1) {
		lines = append(lines, "metric "+metric[1])
	}
	slices.Sort(lines)
	got := strings.Join(lines, "\n") + "\n"
	if *update {
		require.NoError(t, os.WriteFile(record, []byte(got), 0o644))
	}
	want, err := os.ReadFile(record)
	require.NoError(t, err)
	assert.Equal(t, string(want), got, "a line may be added, with -update, but none may change or go")
}

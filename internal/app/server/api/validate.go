package api

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"mime"
	"net/http"
	"reflect"
	"strings"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"github.com/ppsp-pipe/ppsp/internal/app/service"
)

const (
	// maxParts is the most numbers or members in one value, such as a point or a
	// pair. Only the lists at the top of a request may be longer.
	maxParts = 1 << 16
	// outlineSize is the most unknown fields, or elements of one list, that are
	// kept to check a request as a whole.
	outlineSize = 32
)

// validate checks a body against its schema, in place of huma. That would build
// the whole body as maps, and an error for each mistake in it: 200 times its size.
// Here a list is checked an element at a time, and its first mistake ends it.
func (s *handlers) validate(ctx huma.Context, next func(huma.Context)) {
	r, w := humago.Unwrap(ctx)
	if !readsAsJSON(r.Header.Get("Content-Type")) {
		Refuse(w, http.StatusUnsupportedMediaType, "send the body as application/json")
		return
	}
	body, err := io.ReadAll(r.Body)
	if err == nil {
		err = s.checkBody(body, ctx.Operation().RequestBody.Content[jsonType].Schema)
	}
	if err != nil {
		refuseFor(w, s.worded(err))
		return
	}
	r.Header.Set("Content-Type", jsonType)
	r.Body = io.NopCloser(bytes.NewReader(body))
	next(ctx)
}

// readsAsJSON also accepts the types that curl -d and a browser's fetch give a
// body by default.
func readsAsJSON(contentType string) bool {
	kind, _, _ := mime.ParseMediaType(contentType)
	switch kind {
	case "", jsonType, "text/plain", "application/x-www-form-urlencoded":
		return true
	}
	return strings.HasSuffix(kind, "+json")
}

// bodyCheck reads one body, which is well-formed JSON.
type bodyCheck struct {
	*json.Decoder
	limits   *service.Limits
	registry huma.Registry
	path     *huma.PathBuffer
}

func (s *handlers) checkBody(body []byte, schema *huma.Schema) error {
	if !json.Valid(body) {
		return malformed(json.Unmarshal(body, new(json.RawMessage)))
	}
	c := bodyCheck{
		Decoder: json.NewDecoder(bytes.NewReader(body)), limits: &s.Limits,
		registry: s.api.OpenAPI().Components.Schemas, path: huma.NewPathBuffer([]byte("body"), len("body")),
	}
	schema = c.registry.SchemaFromRef(schema.Ref)
	if opening, _ := c.Token(); opening != json.Delim('{') {
		return c.against(schema, opening)
	}
	outline := make(map[string]any)
	for c.More() {
		token, _ := c.Token()
		key := token.(string)
		name, field := property(schema, key)
		c.path.Push(key)
		value, err := c.field(name, field)
		if err != nil {
			return err
		}
		c.path.Pop()
		if field != nil || len(outline) < outlineSize {
			outline[name] = value
		}
	}
	return c.against(schema, outline)
}

// property finds a field as package json does, whatever its case.
func property(object *huma.Schema, key string) (name string, _ *huma.Schema) {
	for name, field := range object.Properties {
		if strings.EqualFold(name, key) {
			return name, field
		}
	}
	return key, nil
}

// field returns a field's value, or of a list its first elements.
func (c *bodyCheck) field(name string, schema *huma.Schema) (any, error) {
	if schema == nil {
		return nil, c.Decode(new(json.RawMessage))
	}
	if schema.Items == nil {
		return c.value()
	}
	opening, err := c.Token()
	switch {
	case err != nil:
		return nil, malformed(err)
	case opening == json.Delim('{'):
		return nil, c.against(schema, opening)
	case opening != json.Delim('['):
		return opening, nil
	}
	first := []any{}
	var count int64
	limited := !c.isChange(name) // Only the size of the body limits changes.
	var skipped json.RawMessage
	for ; c.More(); count++ {
		if limited && count >= int64(c.limits.MaxPairs) {
			_ = c.Decode(&skipped) // The rest is only counted, for the message.
			continue
		}
		c.path.PushIndex(int(count))
		element, err := c.value()
		if err == nil {
			err = c.against(schema.Items, element)
		}
		if err != nil {
			return nil, err
		}
		c.path.Pop()
		if len(first) < outlineSize {
			first = append(first, element)
		}
	}
	_, _ = c.Token() // the closing bracket
	if !limited {
		return first, nil
	}
	return first, c.limits.CheckPairs(count, name)
}

func (c *bodyCheck) isChange(field string) bool {
	return c.registry.Schema(reflect.TypeFor[Changes](), false, "").Properties[field] != nil
}

// value decodes the next value, unless it has too many parts.
func (c *bodyCheck) value() (value any, err error) {
	var raw json.RawMessage
	if err := c.Decode(&raw); err != nil {
		return nil, malformed(err)
	}
	if bytes.Count(raw, []byte(",")) >= maxParts {
		return nil, fmt.Errorf("%w: %s has more parts than the limit of %d", service.ErrTooBig, c.path, maxParts)
	}
	if err := json.Unmarshal(raw, &value); err != nil {
		return nil, malformed(err)
	}
	return value, nil
}

// against returns the mistakes in a value at the current path, as one error.
func (c *bodyCheck) against(schema *huma.Schema, value any) error {
	var result huma.ValidateResult
	huma.Validate(c.registry, schema, c.path, huma.ModeWriteToServer, value, &result)
	if len(result.Errors) == 0 {
		return nil
	}
	return huma.Error422UnprocessableEntity("validation failed", result.Errors...)
}

func malformed(cause error) error {
	return huma.Error400BadRequest("the body is not JSON", &huma.ErrorDetail{Location: "body", Message: cause.Error()})
}

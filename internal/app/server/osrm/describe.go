package osrm

import (
	"maps"
	"net/http"
	"reflect"
	"slices"

	"github.com/danielgtaylor/huma/v2"
)

// describe adds the services to an OpenAPI document.
func describe(document *huma.OpenAPI) {
	schemas := huma.NewMapRegistry("#/components/schemas/", func(t reflect.Type, hint string) string {
		return "OSRM" + huma.DefaultSchemaNamer(t, hint)
	})
	responds := func(description string, t reflect.Type) *huma.Response {
		content := map[string]*huma.MediaType{"application/json": {Schema: schemas.Schema(t, true, "")}}
		return &huma.Response{Description: description, Content: content}
	}
	text := &huma.Schema{Type: huma.TypeString}
	for name, s := range services {
		parameters := []*huma.Param{
			{Name: "profile", In: "path", Required: true, Schema: text, Description: "Any name. The profile is fixed when the map is read, and message says if this is another"},
			{Name: "coordinates", In: "path", Required: true, Schema: text, Description: "lon,lat;lon,lat… or polyline(…) or polyline6(…)"},
		}
		for _, o := range slices.Concat(generalOptions, s.options) {
			parameters = append(parameters, &huma.Param{Name: o.name, In: "query", Schema: text, Description: o.values})
		}
		document.AddOperation(&huma.Operation{
			OperationID: "osrm-" + name, Method: http.MethodGet, Path: "/" + name + "/v1/{profile}/{coordinates}",
			Summary: s.summary, Tags: []string{"OSRM"}, Parameters: parameters,
			Responses: map[string]*huma.Response{
				"200":     responds("The answer", s.response),
				"default": responds("An error", reflect.TypeFor[Outcome]()),
			},
		})
	}
	maps.Copy(document.Components.Schemas.Map(), schemas.Map())
}

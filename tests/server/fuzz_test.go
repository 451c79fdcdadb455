package server

import (
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/internal/app/server"
	"github.com/ppsp-pipe/ppsp/loader"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

// The handler is called directly, so the fuzzer's text is never an address to connect to.
func FuzzNoRequestIsAnInternalError(f *testing.F) {
	g, err := loader.Read(f.Context(), strings.NewReader(villageMap))
	require.NoError(f, err)
	engine, err := pipeline.New(g)
	require.NoError(f, err)
	f.Cleanup(func() { require.NoError(f, engine.Close()) })
	config := server.DefaultConfig()
	config.Log = log.New(io.Discard, "", 0)
	handler, err := server.New(f.Context(), engine, config)
	require.NoError(f, err)

	const points = westEnd + ";" + quayEnd
	f.Add("route/v1/car/"+points+"?steps=true&bearings=90,20;&radiuses=50;unlimited&alternatives=2", "")
	f.Add("table/v1/car/"+points+"?sources=0&annotations=duration,distance", "")
	f.Add("trip/v1/car/polyline(_ojiG_ihl@?_X)?roundtrip=false&source=first&destination=last", "")
	f.Add("nearest/v1/car/"+midStreet+"?number=3", "")
	f.Add("v1/route", `{"source":"1","target":[7.41,43.704],"via":["2"],"paths":true}`)
	f.Add("v1/batch", `{"pairs":[{"source":"1","target":2}],"close":[{"source":"1","target":"2"}]}`)
	f.Add("v1/matrix", `{"sources":["1",[7.404,43.7]],"lengths":true}`)
	f.Add("v1/isochrone", `{"sources":["1"],"at":[12,5],"reverse":true}`)
	f.Add("v1/flow", `{"trips":[{"source":"1","target":"3","count":2.5}],"close_vertices":["2"]}`)
	f.Add("v1/route?source=1&target=8&paths=true&max_cost=500", "")
	f.Add("v1/route", `{"source":[7.402,43.7],"target":"9","via":["8","3"],"optimize":true,"round_trip":true,"steps":true,"geometry":true}`)
	f.Add("v1/route", `{"source":"1","target":"8","k":3,"index":"always","reweight":[{"source":"1","target":"2","edge":1,"weight":0}]}`)
	f.Add("v1/route", `{"source":"1","target":"a","alternatives":2,"add_vertices":[{"id":"a","point":[7.4,43.71]}],`+
		`"add":[{"source":[7.4,43.7],"target":"a","weight":5,"length":9}]}`)
	f.Add("v1/nearest", `{"source":"1","targets":["9",[7.41,43.7]],"k":2,"reverse":true,"speeds":[{"street":"Quay","speed":5},{"way":1,"speed":0}]}`)
	f.Add("v1/catchments", `{"sources":["1","8"],"targets":["9"],"max_cost":90,"close_roads":[{"polygon":[[7.4,43.6],[7.405,43.6],[7.405,43.8]]}]}`)
	f.Add("v1/reachable", `{"sources":[[7.41,43.7]],"max_cost":50,"snap":"vertex","max_snap":300,"restore_roads":[{"point":[7.41,43.7]}]}`)
	f.Add("page/explore", `{"stops":["1",[7.41,43.7],"8"],"algorithm":"bidastar"}`)
	f.Add("page/vertices", `{"ids":["1"],"indexes":[2]}`)
	f.Fuzz(func(t *testing.T, path, body string) {
		method := http.MethodGet
		if body != "" {
			method = http.MethodPost
		}
		request, err := http.NewRequestWithContext(t.Context(), method, "http://localhost/"+path, strings.NewReader(body))
		if err != nil {
			return
		}
		request.RequestURI = request.URL.RequestURI()
		response := httptest.NewRecorder()
		handler.ServeHTTP(response, request)
		require.NotEqual(t, http.StatusInternalServerError, response.Code, response.Body.String())
	})
}

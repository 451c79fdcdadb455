package api

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"net/http"
	"strings"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/loader"
)

const tokenScheme = "token"

// guarded makes an operation ask for the token, before its body is decoded.
func (s *handlers) guarded(op huma.Operation) huma.Operation {
	op.Security = []map[string][]string{{tokenScheme: {}}}
	op.Errors = append(op.Errors, http.StatusUnauthorized, http.StatusForbidden)
	want := sha256.Sum256([]byte(s.token))
	op.Middlewares = append(op.Middlewares, func(ctx huma.Context, next func(huma.Context)) {
		_, w := humago.Unwrap(ctx)
		scheme, token, _ := strings.Cut(ctx.Header("Authorization"), " ")
		got := sha256.Sum256([]byte(strings.TrimSpace(token)))
		switch {
		case s.token == "":
			Refuse(w, http.StatusForbidden, "updates and snapshots are off; start the server with PPSP_TOKEN or --token-file")
		case !strings.EqualFold(scheme, "Bearer") || subtle.ConstantTimeCompare(got[:], want[:]) != 1:
			w.Header().Set("WWW-Authenticate", "Bearer")
			Refuse(w, http.StatusUnauthorized, "send the server's token in the header Authorization: Bearer TOKEN")
		default:
			next(ctx)
		}
	})
	return op
}

const snapshotType = "application/octet-stream"

func download(op huma.Operation) huma.Operation {
	return responds(op, snapshotType, "The snapshot", &huma.Schema{Type: huma.TypeString, Format: "binary"})
}

// snapshot is free of the time limit for as long as the client keeps reading.
func (s *handlers) snapshot(context.Context, *struct{}) (*huma.StreamResponse, error) {
	return &huma.StreamResponse{Body: func(ctx huma.Context) {
		_, w := humago.Unwrap(ctx)
		w.Header().Set("Content-Type", snapshotType)
		w.Header().Set("Content-Disposition", `attachment; filename="graph.ppsp"`)
		out := patientWriter{w, s.Timeout}
		if loader.Write(context.WithoutCancel(ctx.Context()), out, s.Begin().Graph, loader.WithName("graph.ppsp")) != nil {
			panic(http.ErrAbortHandler) // break the connection, so that a part is not taken for the whole
		}
	}}, nil
}

// patientWriter renews the connection's deadline for each mebibyte.
type patientWriter struct {
	w        http.ResponseWriter
	patience time.Duration
}

func (p patientWriter) Write(data []byte) (written int, err error) {
	for written < len(data) && err == nil {
		_ = http.NewResponseController(p.w).SetWriteDeadline(time.Now().Add(p.patience)) // else the old one stays
		var n int
		n, err = p.w.Write(data[written:min(written+1<<20, len(data))])
		written += n
	}
	return written, err
}

// Description is the graph, and the limits on a request.
type Description struct {
	Vertices       int      `json:"vertices"`
	Edges          int      `json:"edges"`
	Directed       bool     `json:"directed"`
	WeightUnit     string   `json:"weight_unit,omitempty" doc:"s or m, if the file says"`
	HasLengths     bool     `json:"has_lengths" doc:"Edges carry a second quantity"`
	LengthUnit     string   `json:"length_unit,omitempty"`
	Dimensions     int      `json:"dimensions" doc:"The numbers in a point; 0 without coordinates"`
	Metric         string   `json:"metric,omitempty" enum:"euclidean,great-circle,octile"`
	Landmarks      int      `json:"landmarks"`
	Index          string   `json:"index,omitempty" doc:"The kind of index that the graph has now, such as hierarchy or labels"`
	IndexBytes     int64    `json:"index_bytes,omitempty"`
	IndexBuilding  bool     `json:"index_building" doc:"An index is being built"`
	SampleIDs      []string `json:"sample_ids" nullable:"false" doc:"Two ids to try, with a route from the first to the second"`
	Updates        bool     `json:"updates" doc:"The server has a token, so it takes updates"`
	Version        uint64   `json:"version" doc:"The number of updates that the graph has had"`
	MaxBodyBytes   int64    `json:"max_body_bytes"`
	MaxPairs       int      `json:"max_pairs"`
	TimeoutSeconds float64  `json:"timeout_seconds"`
}

func (s *handlers) describe(context.Context, *struct{}) (*body[Description], error) {
	q := s.Begin()
	g := q.Graph
	info, arrays := g.Info(), layout.Of(g)
	index := s.Engine.Index()
	return &body[Description]{Description{
		Index: index.Kind, IndexBytes: index.Bytes, IndexBuilding: index.Building,
		Vertices: info.Vertices, Edges: info.Edges, Directed: info.Directed,
		WeightUnit: arrays.Origin.WeightUnit, HasLengths: info.HasLengths, LengthUnit: arrays.Origin.LengthUnit,
		Dimensions: info.Dimensions, Metric: info.Metric, Landmarks: info.Landmarks, SampleIDs: sampleIDs(arrays),
		Updates: s.token != "", Version: q.Version,
		MaxBodyBytes: s.MaxBody, MaxPairs: s.MaxPairs, TimeoutSeconds: s.Timeout.Seconds(),
	}}, nil
}

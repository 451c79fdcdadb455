package results

import (
	"encoding/json"
	"math"
	"strconv"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/pipeline"
)

func (e *encoder) appendStepsHeader(dst []byte) []byte {
	dst = append(dst, "leg,source,target,distance,length,instruction,street,ref,maneuver,side,exit"...)
	if e.Paths {
		dst = append(dst, ",path,edges"...)
	}
	return append(dst, '\n')
}

// appendStepRecords appends a CSV record for each step of a row, or one that says that it has no route.
func (e *encoder) appendStepRecords(dst []byte, r *Row) []byte {
	e.legs++
	if len(r.Steps) == 0 {
		return e.appendStepRecord(dst, &r.Result, &pipeline.Step{Instruction: "No route", Distance: r.Distance, Length: math.NaN()})
	}
	for _, step := range r.Steps {
		stretch := pipeline.Result{
			Source: r.Path[step.Start], Target: r.Path[step.End],
			Path: r.Path[step.Start : step.End+1], Edges: r.Edges[step.Start:step.End],
		}
		dst = e.appendStepRecord(dst, &stretch, &step)
	}
	return dst
}

func (e *encoder) appendStepRecord(dst []byte, stretch *pipeline.Result, step *pipeline.Step) []byte {
	dst = strconv.AppendInt(dst, int64(e.legs), 10)
	dst = e.appendText(append(dst, ','), e.idOf(stretch.Source))
	dst = e.appendText(append(dst, ','), e.idOf(stretch.Target))
	dst = csvNotation.append(append(dst, ','), step.Distance)
	dst = csvNotation.append(append(dst, ','), step.Length)
	for _, cell := range [...]string{step.Instruction, step.Street, step.Ref, step.Maneuver, step.Side} {
		dst = e.appendText(append(dst, ','), []byte(cell))
	}
	dst = append(dst, ',')
	if step.Exit > 0 {
		dst = strconv.AppendInt(dst, int64(step.Exit), 10)
	}
	if e.Paths {
		path, edges := Listed(stretch)
		dst = e.appendText(append(dst, ','), listCell(e, path, e.idOf))
		dst = e.appendText(append(dst, ','), listCell(e, edges, e.edgeID))
	}
	return append(dst, '\n')
}

// Step is a step in JSON, for the command and the server alike.
type Step struct {
	Instruction string    `json:"instruction" doc:"In English"`
	Street      string    `json:"street"`
	Ref         string    `json:"ref,omitempty" doc:"The road's number"`
	Distance    float64   `json:"distance" doc:"The step's share of the route's distance: seconds on a map"`
	Length      float64   `json:"length" doc:"Metres, or off the Earth the unit of the coordinates"`
	Maneuver    string    `json:"maneuver" doc:"Such as depart, turn, fork, roundabout or arrive"`
	Side        string    `json:"side,omitempty" doc:"Such as left, slight right, straight or uturn"`
	Exit        int       `json:"exit,omitempty" doc:"Of a roundabout, from 1"`
	Location    []float64 `json:"location,omitempty" doc:"Where the maneuver is"`
}

// StepsOf returns the steps of a row on g, for JSON.
func StepsOf(g *graph.Graph, r *Row) []Step {
	list := make([]Step, len(r.Steps))
	for i, s := range r.Steps {
		list[i] = Step{
			Instruction: s.Instruction, Street: s.Street, Ref: s.Ref, Distance: s.Distance, Length: s.Length,
			Maneuver: s.Maneuver, Side: s.Side, Exit: s.Exit, Location: g.Coordinates(r.Path[s.Start]),
		}
	}
	return list
}

func (e *encoder) appendStepsField(dst []byte, r *Row) []byte {
	list, _ := json.Marshal(StepsOf(e.graph, r)) // Strings and finite numbers cannot fail.
	return append(append(dst, `,"steps":`...), list...)
}

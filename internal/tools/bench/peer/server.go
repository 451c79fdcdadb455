package peer

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os/exec"
	"regexp"
)

// Server is a ppsp-pipe program that serves a graph on loopback.
type Server struct {
	command *exec.Cmd
	url     string
}

var serverURL = regexp.MustCompile(`http://127\.0\.0\.1:\d+`)

// StartServer runs "program serve" with the given arguments, and waits until it
// listens. The process ends with ctx, or with Close.
func StartServer(ctx context.Context, program string, args ...string) (*Server, error) {
	s := &Server{command: exec.CommandContext(ctx, program, "serve", "--listen", "127.0.0.1:0", "--timeout", "1h")}
	s.command.Args = append(s.command.Args, args...)
	log, err := s.command.StderrPipe()
	if err != nil {
		return nil, err
	}
	if err := s.command.Start(); err != nil {
		return nil, err
	}
	var last string
	lines := bufio.NewScanner(log)
	for lines.Scan() {
		last = lines.Text()
		s.url = serverURL.FindString(last)
		if s.url != "" {
			go func() { _, _ = io.Copy(io.Discard, log) }() // A full pipe would stop the server.
			return s, nil
		}
	}
	s.Close()
	return nil, fmt.Errorf("%s serve ended with %q", program, last)
}

// Ends is the ids of two vertices: a pair, or an edge.
type Ends struct {
	Source string `json:"source"`
	Target string `json:"target"`
}

// Route returns the distance of a pair, with some edges closed for this request.
func (s *Server) Route(ctx context.Context, pair Ends, closed []Ends) (float64, error) {
	body, err := json.Marshal(struct {
		Ends
		Close []Ends `json:"close,omitempty"`
	}{pair, closed})
	if err != nil {
		return 0, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, s.url+"/v1/route", bytes.NewReader(body))
	if err != nil {
		return 0, err
	}
	request.Header.Set("Content-Type", "application/json")
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return 0, err
	}
	defer func() { _ = response.Body.Close() }()
	body, err = io.ReadAll(response.Body)
	if err != nil {
		return 0, err
	}
	if response.StatusCode != http.StatusOK {
		return 0, fmt.Errorf("the server answered %s: %.200s", response.Status, body)
	}
	answer := struct{ Distance float64 }{inf} // A null leaves it so.
	err = json.Unmarshal(body, &answer)
	return answer.Distance, err
}

// Close ends the process.
func (s *Server) Close() { stop(s.command) }

//go:build unix

package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// asCommand makes the test's own program act as ppsp-pipe, so that it can be killed.
const asCommand = "PPSP_TEST_AS_COMMAND"

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		main()
	}
	m.Run()
}

// process is a running server.
type process struct {
	*testing.T
	url  string
	kill func()
}

// serveProcess starts a server, after running some words of shell.
func serveProcess(t *testing.T, setup string, args ...string) *process {
	script := setup + ` exec "$0" serve --listen 127.0.0.1:0 "$@"`
	cmd := exec.Command("sh", append([]string{"-c", script, os.Args[0]}, args...)...)
	cmd.Env = append(os.Environ(), asCommand+"=1", "PPSP_TOKEN=sesame")
	said, err := cmd.StderrPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	p := &process{T: t, kill: sync.OnceFunc(func() {
		assert.NoError(t, cmd.Process.Kill())
		assert.ErrorContains(t, cmd.Wait(), "killed")
	})}
	t.Cleanup(p.kill)
	line, _ := bufio.NewReader(said).ReadString('\n')
	_, address, found := strings.Cut(strings.TrimSpace(line), " at ")
	require.True(t, found, line)
	p.url = address
	return p
}

// try sends a request, which is a POST if it has a body.
func (p *process) try(path, body string) (status int, answer string, err error) {
	method := http.MethodGet
	if body != "" {
		method = http.MethodPost
	}
	request, err := http.NewRequest(method, p.url+path, strings.NewReader(body))
	if err != nil {
		return 0, "", err
	}
	request.Header.Set("Authorization", "Bearer sesame")
	request.Close = true
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return 0, "", err
	}
	defer response.Body.Close() //nolint:errcheck // It was only read.
	content, err := io.ReadAll(response.Body)
	return response.StatusCode, string(content), err
}

func (p *process) ok(path, body string) string {
	status, answer, err := p.try(path, body)
	require.NoError(p, err)
	require.Equal(p, http.StatusOK, status, answer)
	return answer
}

// route returns the distance along the whole of lineFile, and the version that gave it.
func (p *process) route() (distance, version int) {
	var answer struct{ Distance, Version int }
	require.NoError(p, json.Unmarshal([]byte(p.ok("/v1/route", fmt.Sprintf(`{"source": "0", "target": "%d"}`, lineEdges))), &answer))
	return answer.Distance, answer.Version
}

const lineEdges = 200

// lineFile writes a path whose edges all weigh 0.
func lineFile(t *testing.T) string {
	content := "source,target,weight\n"
	for v := range lineEdges {
		content += fmt.Sprintf("%d,%d,0\n", v, v+1)
	}
	path := filepath.Join(t.TempDir(), "line.csv")
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// nthUpdate gives every edge of the line the weight n, and adds a dead end.
func nthUpdate(n int) string {
	weights := make([]string, lineEdges)
	for v := range weights {
		weights[v] = fmt.Sprintf(`{"source": "%d", "target": "%d", "weight": %d}`, v, v+1, n)
	}
	return fmt.Sprintf(`{"add": [{"source": "0", "target": "-%d", "weight": 1}], "reweight": [%s]}`, n, strings.Join(weights, ","))
}

// requireWhole returns the server's version, and holds that it has all of those updates.
func (p *process) requireWhole() int {
	distance, version := p.route()
	require.Equal(p, version*lineEdges, distance)
	require.Contains(p, p.ok("/v1/graph", ""), fmt.Sprintf(`"edges":%d,`, lineEdges+version))
	return version
}

func TestKillingTheServerLosesNoAcknowledgedUpdateAndSplitsNone(t *testing.T) {
	rounds := 200
	if underRaceDetector() {
		rounds = 10 // A start takes twenty times as long.
	}
	roads, state := lineFile(t), t.TempDir()
	r := rand.New(rand.NewPCG(1, 0))
	acknowledged := 0
	for range rounds {
		p := serveProcess(t, "", roads, "--state", state)
		version := p.requireWhole()
		require.Contains(t, []int{acknowledged, acknowledged + 1}, version, "only the update in flight may or may not be there")
		acknowledged = version
		p.ok("/v1/updates", nthUpdate(acknowledged+1))
		acknowledged++

		time.AfterFunc(time.Duration(r.IntN(8000))*time.Microsecond, p.kill)
		for {
			status, answer, err := p.try("/v1/updates", nthUpdate(acknowledged+1))
			if err != nil {
				break
			}
			require.Equal(t, http.StatusOK, status, answer)
			acknowledged++
		}
		p.kill()
	}
}

func TestAFullDiskFailsTheUpdateAndLeavesTheServerAnswering(t *testing.T) {
	roads, state := lineFile(t), t.TempDir()
	p := serveProcess(t, "ulimit -f 128;", roads, "--state", state) // No file may pass 64 KiB, or 128 in some shells.
	acknowledged := 0
	for ; ; acknowledged++ {
		require.Less(t, acknowledged, 1000, "the disk never filled")
		status, answer, err := p.try("/v1/updates", nthUpdate(acknowledged+1))
		require.NoError(t, err)
		if status != http.StatusOK {
			require.Equal(t, http.StatusInsufficientStorage, status, answer)
			break
		}
	}
	assert.Equal(t, acknowledged, p.requireWhole())
	p.kill()

	p = serveProcess(t, "", roads, "--state", state)
	assert.Equal(t, acknowledged, p.requireWhole())
	p.ok("/v1/updates", nthUpdate(acknowledged+1))
	assert.Equal(t, acknowledged+1, p.requireWhole())
}

func convertedLine(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "city.ppsp")
	require.Zero(t, run(t.Context(), &console{stdout: io.Discard, stderr: io.Discard}, []string{"convert", lineFile(t), path}))
	return path
}

func TestTheManualsRecipeKeepsUpdatesTwiceInARow(t *testing.T) {
	manual, err := os.ReadFile("../../docs/updates.md")
	require.NoError(t, err)
	_, recipe, found := strings.Cut(string(manual), "\nppsp-pipe serve ")
	require.True(t, found)
	recipe, _, _ = strings.Cut(recipe, "\n")
	folder := filepath.Dir(convertedLine(t))
	require.NoError(t, os.WriteFile(filepath.Join(folder, "token"), []byte("sesame\n"), 0o600))
	for round := range 3 {
		p := serveProcess(t, fmt.Sprintf("cd %q &&", folder), strings.Fields(recipe)...)
		require.Equal(t, round, p.requireWhole())
		p.ok("/v1/updates", nthUpdate(round+1))
		p.kill()
	}
}

func TestNothingThatHappensToItsFileChangesAServersAnswers(t *testing.T) {
	path := convertedLine(t)
	p := serveProcess(t, "", path)
	p.ok("/v1/updates", nthUpdate(1))
	untouched := serveProcess(t, "", path)
	for _, damage := range []func() error{
		func() error { return os.WriteFile(path, []byte(p.ok("/v1/snapshot", "")), 0o600) },
		func() error { return os.Truncate(path, 0) },
		func() error { return os.Remove(path) },
	} {
		require.NoError(t, damage())
		assert.Equal(t, 1, p.requireWhole())
		assert.Equal(t, 0, untouched.requireWhole())
	}
}

func underRaceDetector() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}

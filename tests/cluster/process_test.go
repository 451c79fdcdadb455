package cluster

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// patience bounds every wait. Only a failing test reaches it.
const patience = 2 * time.Minute

// program is the built command.
var program string

func TestMain(m *testing.M) {
	if len(os.Args) == 3 && os.Args[1] == nodeArgument {
		runNode(os.Args[2])
		return
	}
	_ = flag.Set("test.parallel", "8") // These tests mostly wait. The command line overrides it.
	folder, err := os.MkdirTemp("", "ppsp-cluster")
	if err == nil {
		defer func() { _ = os.RemoveAll(folder) }()
		program = filepath.Join(folder, "ppsp-pipe")
		build := exec.Command("go", "build", "-o", folder, "-ldflags", "-s", "../../cmd/ppsp-pipe")
		build.Stderr = os.Stderr
		err = build.Run()
	}
	if err != nil {
		panic(fmt.Sprint("building the command: ", err))
	}
	_, _ = filepath.Glob("../../cmd/ppsp-pipe/*") // Looking makes go test's cache depend on them.
	m.Run()
}

// transcript is text that one goroutine writes while another reads.
type transcript struct {
	mutex sync.Mutex
	text  bytes.Buffer
}

func (s *transcript) Write(p []byte) (int, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.text.Write(p)
}

func (s *transcript) String() string {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.text.String()
}

// process is a call of the command, which ends with its test at the latest.
type process struct {
	t              *testing.T
	cmd            *exec.Cmd
	stdout, stderr transcript
	ended          chan struct{}
}

func start(t *testing.T, args ...string) *process {
	t.Helper()
	return startProgram(t, program, args...)
}

func startProgram(t *testing.T, path string, args ...string) *process {
	t.Helper()
	p := &process{t: t, cmd: exec.Command(path, args...), ended: make(chan struct{})}
	p.cmd.Env = append(os.Environ(), "TMPDIR="+t.TempDir()) // A killed server leaves its folder.
	p.cmd.Stdout, p.cmd.Stderr = &p.stdout, &p.stderr
	require.NoError(t, p.cmd.Start())
	go func() {
		_ = p.cmd.Wait() // The exit code tells.
		close(p.ended)
	}()
	t.Cleanup(func() {
		p.kill()
		if t.Failed() {
			t.Logf("%v said:\n%.3000s", args, p.stderr.String())
		}
	})
	return p
}

func (p *process) kill() {
	_ = p.cmd.Process.Kill() // It may have ended already.
	<-p.ended
}

func (p *process) interrupt() {
	if runtime.GOOS == "windows" {
		p.t.Skip("Windows cannot send an interrupt")
	}
	require.NoError(p.t, p.cmd.Process.Signal(os.Interrupt))
}

// says waits until standard error matches a pattern, and returns the match.
func (p *process) says(pattern string) string {
	p.t.Helper()
	re := regexp.MustCompile(pattern)
	for deadline, ended := time.After(patience), false; ; {
		if found := re.FindString(p.stderr.String()); found != "" {
			return found
		}
		require.False(p.t, ended, "the process ended without saying %q", pattern)
		select {
		case <-p.ended:
			ended = true
		case <-time.After(5 * time.Millisecond):
		case <-deadline:
			require.FailNow(p.t, "the process never said "+pattern)
		}
	}
}

// exits waits for the process to end with a code.
func (p *process) exits(code int) *process {
	p.t.Helper()
	await(p.t, p.ended)
	require.Equal(p.t, code, p.cmd.ProcessState.ExitCode())
	return p
}

func await(t *testing.T, event <-chan struct{}) {
	t.Helper()
	select {
	case <-event:
	case <-time.After(patience):
		require.FailNow(t, "the wait did not end")
	}
}

// output returns what a call that must succeed prints.
func output(t *testing.T, args ...string) string {
	t.Helper()
	return start(t, args...).exits(0).stdout.String()
}

// worker starts a worker, and waits until it is ready.
func worker(t *testing.T, args ...string) *process {
	t.Helper()
	p := start(t, append([]string{"worker"}, args...)...)
	p.says("ready, with")
	return p
}

// serverURL returns the address of a worker's embedded server.
func (p *process) serverURL() string { return p.says(`nats://127\.0\.0\.1:\d+`) }

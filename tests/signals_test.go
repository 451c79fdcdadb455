package tests

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// longStreet writes a graph whose edges, or distances, overflow a pipe many times.
func longStreet(t *testing.T) string {
	if runtime.GOOS == "windows" {
		t.Skip("a process cannot be sent a signal")
	}
	var edges bytes.Buffer
	edges.WriteString("source,target,weight\n")
	for v := range 100_000 {
		fmt.Fprintf(&edges, "%d,%d,1\n", v, v+1)
	}
	path := filepath.Join(t.TempDir(), "street.csv")
	require.NoError(t, os.WriteFile(path, edges.Bytes(), 0o600))
	return path
}

// startStalled starts the command, and reads one byte of its output.
func (c builtCommand) startStalled(t *testing.T, args ...string) (*exec.Cmd, io.Reader) {
	output, input, err := os.Pipe()
	require.NoError(t, err)
	t.Cleanup(func() { _ = output.Close() })
	cmd := exec.CommandContext(t.Context(), string(c), args...)
	cmd.Stdout, cmd.Stderr = input, new(strings.Builder)
	require.NoError(t, cmd.Start())
	require.NoError(t, input.Close())
	first := make([]byte, 1)
	read, _ := output.Read(first) // A busy machine may time out before the first row.
	return cmd, io.MultiReader(bytes.NewReader(first[:read]), output)
}

func requireWholeRows(t *testing.T, output io.Reader) {
	written, err := io.ReadAll(output)
	require.NoError(t, err)
	_, err = csv.NewReader(bytes.NewReader(written)).ReadAll()
	require.NoError(t, err)
	require.True(t, len(written) == 0 || written[len(written)-1] == '\n', "the last row is cut")
}

func (c builtCommand) endsDespiteAStalledReader(t *testing.T) {
	street := longStreet(t)
	for _, args := range [][]string{{"convert", street, "-"}, {"sssp", street, "0"}} {
		cmd, output := c.startStalled(t, args...)
		require.NoError(t, cmd.Process.Signal(syscall.SIGTERM))
		require.Error(t, cmd.Wait())
		assert.Equal(t, 130, cmd.ProcessState.ExitCode(), args[0])
		requireWholeRows(t, output)
	}
	cmd, output := c.startStalled(t, "sssp", street, "0", "--timeout", "500ms")
	require.Error(t, cmd.Wait())
	assert.Equal(t, "ppsp-pipe: not finished within --timeout 500ms\n", fmt.Sprint(cmd.Stderr))
	requireWholeRows(t, output)
}

func (c builtCommand) convertStopsBetweenRows(t *testing.T) {
	cmd, output := c.startStalled(t, "convert", longStreet(t), "-")
	require.NoError(t, cmd.Process.Signal(syscall.SIGTERM))
	requireWholeRows(t, output)
	_ = cmd.Wait() // It may have finished before the signal reached it.
}

func (c builtCommand) aHangUpLeavesNoFile(t *testing.T) {
	folder := t.TempDir()
	cmd := exec.CommandContext(t.Context(), string(c), "convert", longStreet(t), filepath.Join(folder, "street.csv.xz"))
	require.NoError(t, cmd.Start())
	files := func() []os.DirEntry {
		entries, _ := os.ReadDir(folder)
		return entries
	}
	require.Eventually(t, func() bool { return len(files()) > 0 }, time.Minute, time.Millisecond)
	require.NoError(t, cmd.Process.Signal(syscall.SIGHUP))
	_ = cmd.Wait() // It may have finished before the signal reached it.
	for _, left := range files() {
		assert.Equal(t, "street.csv.xz", left.Name())
	}
}

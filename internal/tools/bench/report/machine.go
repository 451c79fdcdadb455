package report

import (
	"fmt"
	"os"
	"regexp"
	"runtime"

	"github.com/dustin/go-humanize"
	"github.com/pbnjay/memory"
)

// Machine is the hardware and the Go version.
type Machine struct {
	Processor  string `json:"processor"`
	CPUs       int    `json:"cpus"`
	GOMAXPROCS int    `json:"gomaxprocs"`
	Memory     uint64 `json:"memory_bytes"`
	System     string `json:"system"`
	Go         string `json:"go"`
}

// ThisMachine describes the machine that the program runs on.
func ThisMachine() Machine {
	return Machine{processor(), runtime.NumCPU(), runtime.GOMAXPROCS(0), memory.TotalMemory(), runtime.GOOS + "/" + runtime.GOARCH, runtime.Version()}
}

func (m Machine) String() string {
	return fmt.Sprintf("%s, %d CPUs (GOMAXPROCS %d), %s, %s, %s", m.Processor, m.CPUs, m.GOMAXPROCS, humanize.IBytes(m.Memory), m.System, m.Go)
}

func processor() string {
	info, _ := os.ReadFile("/proc/cpuinfo") // Only Linux has it.
	if name := regexp.MustCompile(`model name\s*: (.+)`).FindSubmatch(info); name != nil {
		return string(name[1])
	}
	if name := os.Getenv("PROCESSOR_IDENTIFIER"); name != "" { // Windows
		return name
	}
	return "unknown processor"
}

package tests

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const modulePrefix = "github.com/ppsp-pipe/ppsp/"

// layers lists the project's folders from the bottom up, as docs/architecture.md
// draws them. A folder stands for all the packages under it, unless one has a line
// of its own. A package may import from its own layer and from those below.
var layers = []struct {
	name    string
	folders []string
}{
	{"core", []string{"internal/core"}},
	{"roads", []string{"internal/road"}},
	{"graph", []string{"graph"}},
	{"the paper", []string{"messages", "algorithms", "shard", "coordinator", "internal/engine"}},
	{"solvers", []string{"internal/engine/driver", "internal/engine/paths", "internal/engine/tour", "internal/index", "internal/road/turns"}},
	{"the public engine", []string{"pipeline"}},
	{"files", []string{"loader", "internal/io"}},
	{"applications", []string{"internal/app"}},
	{"commands", []string{"cmd", "internal/tools"}},
	{"tests", []string{"tests"}},
}

// layerOf returns the layer of the longest folder in the table that holds a
// package, or -1 if none does.
func layerOf(pkg string) int {
	layer, longest := -1, 0
	for i := range layers {
		for _, folder := range layers[i].folders {
			if strings.HasPrefix(pkg+"/", folder+"/") && len(folder) > longest {
				layer, longest = i, len(folder)
			}
		}
	}
	return layer
}

func TestImportsPointDown(t *testing.T) {
	for pkg, imported := range projectImports(t) {
		layer := layerOf(pkg)
		require.GreaterOrEqual(t, layer, 0, "%s is in no layer", pkg)
		for _, other := range imported {
			assert.LessOrEqual(t, layerOf(other), layer, "%s, in the layer %q, imports %s from above", pkg, layers[layer].name, other)
		}
	}
}

func TestTheEngineLinksNoLibraryOfTheCommandMapsServerOrCluster(t *testing.T) {
	engine := goList(t, "-deps", modulePrefix+"graph", modulePrefix+"pipeline")
	command := goList(t, "-deps", modulePrefix+"cmd/ppsp-pipe")
	for job, libraries := range map[string][]string{
		"the command":   {"github.com/spf13/", "github.com/schollz/progressbar", "golang.org/x/term"},
		"the benchmark": {"gonum.org/"},
		"files":         {"github.com/klauspost/compress", "github.com/ulikunitz/xz", "golang.org/x/text"},
		"maps":          {"github.com/paulmach/", "google.golang.org/protobuf"},
		"the server":    {"net/http", "github.com/danielgtaylor/huma", "github.com/prometheus/"},
		"the cluster":   {"github.com/nats-io/"},
	} {
		for _, library := range libraries {
			assert.True(t, strings.Contains(command, library), "%s is no longer in use: name what took its place", library)
			assert.False(t, strings.Contains(engine, library), "graph and pipeline link %s, which is for %s", library, job)
		}
	}
}

func TestTheLoaderLinksNoDatabaseDriver(t *testing.T) {
	library := goList(t, "-deps", modulePrefix+"loader")
	command := goList(t, "-deps", modulePrefix+"cmd/ppsp-pipe")
	for _, driver := range []string{"github.com/jackc/", "modernc.org/"} {
		assert.True(t, strings.Contains(command, driver), "%s is no longer in use: name what took its place", driver)
		assert.False(t, strings.Contains(library, driver), "loader links %s", driver)
	}
}

func within(folder string, tops ...string) bool {
	top, _, _ := strings.Cut(folder, "/")
	return slices.Contains(tops, top)
}

// projectImports maps each package's folder to the folders that it imports, on
// any platform, leaving out its tests.
func projectImports(t *testing.T) map[string][]string {
	imports := make(map[string][]string)
	require.NoError(t, fs.WalkDir(os.DirFS(".."), ".", func(file string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if name := entry.Name(); entry.IsDir() && file != "." && (name[0] == '.' || name == "testdata" || name == "node_modules") {
			return fs.SkipDir
		}
		if path.Ext(file) != ".go" || strings.HasSuffix(file, "_test.go") {
			return nil
		}
		parsed, err := parser.ParseFile(token.NewFileSet(), "../"+file, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		imported := imports[path.Dir(file)]
		for _, spec := range parsed.Imports {
			if other, ok := strings.CutPrefix(strings.Trim(spec.Path.Value, "\"`"), modulePrefix); ok && !slices.Contains(imported, other) {
				imported = append(imported, other)
			}
		}
		imports[path.Dir(file)] = imported
		return nil
	}))
	return imports
}

func goList(t *testing.T, args ...string) string {
	var complaint strings.Builder
	list := exec.CommandContext(t.Context(), "go", append([]string{"list"}, args...)...)
	list.Stderr = &complaint
	said, err := list.Output()
	require.NoError(t, err, "%s", &complaint)
	return strings.TrimSpace(string(said))
}

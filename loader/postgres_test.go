//go:build unix

package loader

import (
	"database/sql"
	"math"
	"math/rand/v2"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	_ "github.com/jackc/pgx/v5/stdlib" // the driver
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/tools/oracle"
)

const password = "hush/hush@42"

// startPostgres runs a server with pgRouting, on a socket in a folder of its own.
// It sets the PG variables that lead there, all but the password.
func startPostgres(t *testing.T) {
	extensions, _ := filepath.Glob("/usr/share/postgresql/*/extension/pgrouting.control")
	if extensions == nil {
		t.Skip("Debian's PostgreSQL and pgRouting are not installed")
	}
	programs := strings.Replace(filepath.Dir(filepath.Dir(extensions[0])), "share", "lib", 1) + "/bin/"
	folder, err := os.MkdirTemp("/tmp", "pg") // A socket's path must be short.
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, os.RemoveAll(folder)) })
	require.NoError(t, os.WriteFile(folder+"/password", []byte(password), 0o644))
	as := new(syscall.SysProcAttr)
	if os.Getuid() == 0 { // The server refuses to run as root.
		const nobody = 65534
		as.Credential = &syscall.Credential{Uid: nobody, Gid: nobody}
		require.NoError(t, os.Chown(folder, nobody, nobody))
	}
	run := func(program string, args ...string) {
		cmd := exec.Command(programs+program, append([]string{"-D", folder + "/data"}, args...)...)
		cmd.Dir, cmd.SysProcAttr = folder, as
		said, err := cmd.CombinedOutput()
		require.NoError(t, err, "%s", said)
	}
	run("initdb", "--no-sync", "--no-locale", "-E", "UTF8", "-U", "router", "-A", "scram-sha-256", "--pwfile", folder+"/password")
	run("pg_ctl", "start", "-l", folder+"/log", "-o", "-F -p 5432 -h '' -k "+folder)
	t.Cleanup(func() { run("pg_ctl", "stop", "-m", "immediate") })
	for name, value := range map[string]string{"PGHOST": folder, "PGPORT": "5432", "PGUSER": "router", "PGDATABASE": "postgres", "PGPASSWORD": ""} {
		t.Setenv(name, value)
	}
}

func TestPostgres(t *testing.T) {
	startPostgres(t)
	address := "postgres://router:" + url.QueryEscape(password) + "@/postgres"
	db, err := sql.Open("pgx", address)
	require.NoError(t, err)
	defer db.Close() //nolint:errcheck // The server is about to stop.
	_, err = db.Exec("CREATE EXTENSION pgrouting CASCADE; CREATE TABLE ways (id int, source bigint, target int, cost numeric, reverse_cost float8)")
	require.NoError(t, err)
	random := rand.New(rand.NewPCG(3, 4))
	cost := func() float64 { return float64(random.IntN(400)-100) / 4 }
	for id := range 300 {
		_, err = db.Exec("INSERT INTO ways VALUES ($1, $2, $3, $4, $5)", 1000+id, random.IntN(80), random.IntN(80), cost(), cost())
		require.NoError(t, err)
	}

	t.Run("the distances are pgRouting's", func(t *testing.T) {
		for _, query := range []string{"SELECT * FROM ways", "SELECT id, source, target, cost FROM ways"} {
			g, err := Open(t.Context(), address, WithSQL(query), WithEdgeIDColumn("id"))
			require.NoError(t, err)
			assert.Equal(t, "1000", g.EdgeName(1))
			assert.NotContains(t, string(toBytes(t, g, "snapshot")), "hush")
			requireDistancesOfPgRouting(t, db, query, g)
		}
	})
	t.Run("a geometry gives lines", func(t *testing.T) {
		t.Setenv("PGPASSWORD", password)
		g, err := Open(t.Context(), "postgresql://", WithSQL("SELECT 'SRID=4326;LINESTRING Z (0 0 5, 1 0 5)'::geometry AS geom"))
		require.NoError(t, err)
		assert.Equal(t, "1>2 111195, 2>1 111195", outline(g))
	})
	t.Run("a query cannot write", func(t *testing.T) {
		for _, query := range []string{"DELETE FROM ways RETURNING *", "COMMIT; DELETE FROM ways"} {
			_, err := Open(t.Context(), address, WithSQL(query))
			assert.ErrorContains(t, err, "the query failed")
		}
		var count int
		require.NoError(t, db.QueryRow("SELECT count(*) FROM ways").Scan(&count))
		assert.Equal(t, 300, count)
	})
	t.Run("rows are streamed", func(t *testing.T) {
		_, err := Open(t.Context(), address, WithSQL("SELECT 1 AS source, generate_series(1, 4000000000) AS target"), WithLoadLimit(1<<20))
		assert.ErrorContains(t, err, "the limit of 1.0 MiB")
		_, err = Open(t.Context(), address, WithSQL("SELECT 1 AS source, 5000 / (5000 - i) AS target FROM generate_series(1, 9000) i"))
		assert.ErrorContains(t, err, "failed after 4999 rows")
	})
	t.Run("no message has the password", func(t *testing.T) {
		for _, address := range []string{
			"postgres://router:hush@/postgres", "postgres://router:" + password + "@/postgres", "postgres://router:42/hush@/postgres",
			"postgres:///postgres?password=hush&sslmode=maybe", "postgres://router:hush%@/postgres",
		} {
			_, err := Open(t.Context(), address, WithSQL("SELECT * FROM ways"))
			require.Error(t, err)
			assert.NotContains(t, err.Error(), "hush")
		}
		_, err := Open(t.Context(), address)
		assert.ErrorIs(t, err, ErrBadOption)
	})
}

func requireDistancesOfPgRouting(t *testing.T, db *sql.DB, query string, g *graph.Graph) {
	answers, err := db.Query("SELECT * FROM pgr_dijkstraCost($1, ARRAY(SELECT generate_series(0, 79)), ARRAY(SELECT generate_series(0, 79)))", query)
	require.NoError(t, err)
	defer answers.Close() //nolint:errcheck // Err tells of any failure.
	want := map[[2]string]float64{}
	for answers.Next() {
		var pair [2]string
		var distance float64
		require.NoError(t, answers.Scan(&pair[0], &pair[1], &distance))
		want[pair] = distance
	}
	require.NoError(t, answers.Err())
	require.Greater(t, len(want), 3000)
	got, dijkstra := map[[2]string]float64{}, oracle.New(g)
	for source := range g.Vertices() {
		for target := range g.Vertices() {
			if distance := dijkstra.Distance(source, target); source != target && !math.IsInf(distance, 1) {
				got[[2]string{g.ID(source), g.ID(target)}] = distance
			}
		}
	}
	require.Equal(t, want, got)
}

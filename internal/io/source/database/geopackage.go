package database

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/io/rows"
	"github.com/ppsp-pipe/ppsp/internal/io/shape"
)

// GeoPackage is the name of the format. With a query, any SQLite file will do.
const GeoPackage = "geopackage"

var sqliteDriver = driver{"sqlite", "modernc.org/sqlite"}

// OpenGeoPackage streams the rows of file.Query, or else of the one layer that has
// the kind of shape that is wanted.
func OpenGeoPackage(file *rows.File) (*rows.Table, error) {
	path, remove, err := onDisk(file)
	if err != nil {
		return nil, err
	}
	r, names, err := queryFile(file, path)
	if err != nil {
		remove()
		return nil, err
	}
	closeDatabase := r.close
	r.close = func() error {
		defer remove()
		return closeDatabase()
	}
	return rows.FromSource(r, rows.Layout{Kind: GeoPackage, Header: names}), nil
}

// onDisk returns the path of a file, since SQLite reads no stream. For a stream or
// an archive it is that of a copy, which remove deletes.
func onDisk(file *rows.File) (path string, remove func(), err error) {
	if file.Plain != nil {
		if path, err := filepath.EvalSymlinks(file.Plain.Name()); err == nil && file.Plain != os.Stdin {
			return path, func() {}, nil
		}
	}
	spool, err := os.CreateTemp("", "ppsp-*.gpkg")
	if err != nil {
		return "", nil, err
	}
	remove = func() { _ = os.Remove(spool.Name()) } // It is only a copy.
	_, err = io.Copy(spool, file.Content)
	if err := cmp.Or(err, spool.Close()); err != nil {
		remove()
		return "", nil, err
	}
	return spool.Name(), remove, nil
}

func queryFile(file *rows.File, path string) (*result, []string, error) {
	escaped := (&url.URL{Path: filepath.ToSlash(path)}).EscapedPath()
	db, err := sqliteDriver.open("file:" + escaped + "?mode=ro")
	if err != nil {
		return nil, nil, err
	}
	statement := file.Query
	if statement == "" {
		layer, err := pickLayer(file.Context, db, file.Layer)
		if err != nil {
			_ = db.Close() // The first error is the one to report.
			return nil, nil, err
		}
		statement = selectAll(layer)
	}
	return query(file.Context, db, statement)
}

func selectAll(layer string) string {
	return `SELECT * FROM "` + strings.ReplaceAll(layer, `"`, `""`) + `"`
}

// layersQuery lists the layers, and the type of geometry of those that have one. It
// leaves out views, which could compute without end.
const layersQuery = `SELECT c.table_name, coalesce(g.geometry_type_name, '')
	FROM gpkg_contents c
	JOIN sqlite_master m ON m.name = c.table_name COLLATE NOCASE AND m.type = 'table'
	LEFT JOIN gpkg_geometry_columns g ON g.table_name = c.table_name
	WHERE c.data_type IN ('features', 'attributes') AND c.table_name <> 'layer_styles'
	ORDER BY 1 LIMIT 1000`

// pickLayer returns the only layer, or else the only one of the kind that is wanted.
func pickLayer(ctx context.Context, db *sql.DB, wanted shape.Kind) (string, error) {
	const unreadable = "the layers cannot be listed, so this is damaged or is not a GeoPackage (%w); WithSQL reads a table of any SQLite file"
	found, err := db.QueryContext(ctx, layersQuery)
	if err != nil {
		return "", fmt.Errorf(unreadable, err)
	}
	defer found.Close() //nolint:errcheck // Err tells of any failure.
	var all, fitting []string
	for found.Next() {
		var name, geometry string
		if err := found.Scan(&name, &geometry); err != nil {
			return "", fmt.Errorf(unreadable, err)
		}
		all = append(all, name)
		if shape.KindOf(geometry+" EMPTY") == wanted {
			fitting = append(fitting, name)
		}
	}
	if len(fitting) == 0 {
		fitting = all
	}
	switch {
	case found.Err() != nil:
		return "", fmt.Errorf(unreadable, found.Err())
	case len(fitting) == 0:
		return "", errors.New("the GeoPackage has no layer of features")
	case len(fitting) == 1:
		return fitting[0], nil
	case wanted != shape.Line:
		return "", fmt.Errorf("the GeoPackage has the layers %.500q; save the one that is meant as a file of its own", strings.Join(fitting, ", "))
	}
	return "", fmt.Errorf("the GeoPackage has the layers %.500q; give WithSQL a query such as %.200s", strings.Join(fitting, ", "), selectAll(fitting[0]))
}

package database

import (
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"strings"

	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/rows"
)

// Postgres is the name of the format, and of its input in messages. The URL is
// never shown, since it may hold a password.
const Postgres = "postgres"

var postgresDriver = driver{"pgx", "github.com/jackc/pgx/v5/stdlib"}

// IsURL reports whether a path is the URL of a PostgreSQL database.
func IsURL(path string) bool {
	scheme, _, ok := strings.Cut(strings.ToLower(path), "://")
	return ok && (scheme == "postgres" || scheme == "postgresql")
}

// OpenPostgres streams the rows of file.Query. What the URL leaves out comes from
// the PG variables of the environment, as for psql.
func OpenPostgres(address string, file *rows.File) (*rows.Table, error) {
	if file.Query == "" {
		return nil, fmt.Errorf("%w: give WithSQL a query such as SELECT id, source, target, cost, reverse_cost FROM ways", layout.ErrBadOption)
	}
	// An @ after the host means that a password has been cut at one of its own
	// characters. Its pieces would then appear in messages as a host or a database.
	parsed, err := url.Parse(address)
	if err != nil || strings.Contains(parsed.EscapedPath()+parsed.RawQuery+parsed.EscapedFragment(), "@") {
		return nil, errors.New("the URL is malformed; percent-encode any of @ / ? # % in a name or password, or set PGPASSWORD")
	}
	db, err := postgresDriver.open(parsed.Scheme + address[len(parsed.Scheme):])
	if err != nil {
		return nil, withoutURL(err)
	}
	r, names, err := query(file.Context, db, file.Query)
	if err != nil {
		return nil, withoutURL(err)
	}
	r.earn = file.Budget.Earn
	return rows.FromSource(r, rows.Layout{Kind: Postgres, Header: names}), nil
}

var quotedURL = regexp.MustCompile("(?s)`postgres(ql)?://.*`")

// withoutURL takes the URL out of a driver's error, and puts that on one line.
func withoutURL(err error) error {
	message := quotedURL.ReplaceAllString(err.Error(), "the URL")
	return errors.New(strings.Join(strings.Fields(message), " "))
}

var anyURL = regexp.MustCompile(`(?i)\bpostgres(ql)?://\S+`)

// HideURLs takes every URL of a database out of a message, with any password in it.
func HideURLs(message string) string {
	if !strings.Contains(message, "://") {
		return message
	}
	return anyURL.ReplaceAllString(message, "postgres://...")
}

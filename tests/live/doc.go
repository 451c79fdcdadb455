// Package live holds the tests of a graph that is updated and restarted.
package live

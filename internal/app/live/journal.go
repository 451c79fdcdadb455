package live

import (
	"cmp"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"time"

	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/ppsp-pipe/ppsp/graph"
	"github.com/ppsp-pipe/ppsp/internal/core/layout"
	"github.com/ppsp-pipe/ppsp/internal/io/format"
)

// Errors, for errors.Is.
var (
	// ErrInUse means that another process has the state open.
	ErrInUse = errors.New("another server is using it")
	// ErrOtherGraph means that the state holds updates to a different graph.
	ErrOtherGraph = errors.New("it belongs to another graph")
	// ErrNotStored means that an update could not be written, as when the disk is full.
	ErrNotStored = errors.New("the update could not be stored, so it was not made")
)

const (
	fileName    = "updates.db"
	stateFormat = 1
	// lockPatience lets a server that was just stopped finish exiting.
	lockPatience = time.Second
	// shortLog is the bytes of records that are never worth a checkpoint, as they
	// replay within milliseconds.
	shortLog = 64 << 10
)

var (
	stateBucket   = []byte("state")
	headerKey     = []byte("header")
	recordsBucket = []byte("records")
)

type header struct {
	Format int      `json:"format"`
	Graph  identity `json:"graph"`
}

// Journal keeps the updates of one graph in a directory.
//
// Its first record is a checkpoint, which lists the changes in force at some version.
// Each later record is one update. Once those outweigh the checkpoint, a new one
// replaces them all. So a restart reads at most about twice the changes in force, and
// the checkpoints cost no more to write than the updates did.
type Journal struct {
	directory       string
	db              *bbolt.DB
	checkpointBytes int
	logBytes        int
}

// OpenJournal opens the state in a directory, or makes an empty one. No other
// process can open it until Close.
func OpenJournal(directory string) (*Journal, error) {
	j := &Journal{directory: directory}
	if err := survive(j.open); err != nil {
		return nil, j.cannotUse(err)
	}
	return j, nil
}

func (j *Journal) open() error {
	if err := os.MkdirAll(j.directory, 0o777); err != nil {
		return err
	}
	var err error
	j.db, err = bbolt.Open(filepath.Join(j.directory, fileName), 0o666, &bbolt.Options{Timeout: lockPatience})
	if errors.Is(err, bolterrors.ErrTimeout) {
		return ErrInUse
	}
	if err != nil {
		return fmt.Errorf("%s: %w", fileName, err)
	}
	// The file's data is safe only once the names that lead to it are.
	format.SyncDirectory(j.directory)
	format.SyncDirectory(filepath.Join(j.directory, ".."))
	return nil
}

// Close releases the state. Every update is on disk already.
func (j *Journal) Close() error { return j.db.Close() }

func (j *Journal) cannotUse(cause error) error {
	return fmt.Errorf("cannot use the state in %s: %w", j.directory, cause)
}

// survive turns a crash in read into an error. The store maps its file and trusts
// its pages, so it panics or faults on one that was cut or overwritten.
func survive(read func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%s is damaged: %v", fileName, cause)
		}
	}()
	return read()
}

// resume returns the last version of the graph that was loaded.
func (j *Journal) resume(ctx context.Context, loaded *graph.Graph) (Version, error) {
	defer runtime.KeepAlive(loaded)
	given := header{stateFormat, identify(layout.Of(loaded))}
	var stored contents
	err := survive(func() error { return j.db.View(stored.read) })
	if err != nil {
		return Version{}, j.cannotUse(err)
	}
	isNew := stored.header == header{}
	difference := stored.header.Graph.differenceFrom(given.Graph)
	if !isNew && difference != "" {
		const advice = "serve that graph with the same flags, or use another directory"
		return Version{}, j.cannotUse(fmt.Errorf("%w: %s; %s", ErrOtherGraph, difference, advice))
	}
	if stored.version == 0 {
		if err := j.start(given, loaded); err != nil {
			return Version{}, j.cannotUse(err)
		}
		return Version{Graph: loaded}, nil
	}
	j.checkpointBytes, j.logBytes = stored.checkpointBytes, stored.logBytes
	// A snapshot may come with changes. The checkpoint has those that still hold.
	restored := (*graph.Graph)(layout.Wrap(layout.Of(loaded).Restored()))
	last, err := replay(ctx, restored, stored.steps)
	if err != nil {
		return Version{}, j.cannotUse(err)
	}
	return Version{last, stored.version}, nil
}

// contents is all that a state holds.
type contents struct {
	header                    header
	version                   uint64
	steps                     []step
	checkpointBytes, logBytes int
}

func (c *contents) read(tx *bbolt.Tx) error {
	state, records := tx.Bucket(stateBucket), tx.Bucket(recordsBucket)
	if state == nil || records == nil {
		if name, _ := tx.Cursor().First(); name != nil {
			return fmt.Errorf("%s is not a state of this program", fileName)
		}
		return nil
	}
	if err := json.Unmarshal(state.Get(headerKey), &c.header); err != nil {
		return fmt.Errorf("its header is damaged: %w", err)
	}
	if c.header.Format != stateFormat {
		return fmt.Errorf("it has format %d, and this program reads format %d", c.header.Format, stateFormat)
	}
	return records.ForEach(c.add)
}

func (c *contents) add(key, record []byte) error {
	version := binary.BigEndian.Uint64(key)
	switch {
	case c.checkpointBytes == 0:
		c.checkpointBytes = len(record)
	case version != c.version+1:
		return fmt.Errorf("the record of version %d is missing", c.version+1)
	default:
		c.logBytes += len(record)
	}
	c.version = version
	var err error
	c.steps, err = appendSteps(c.steps, record)
	return err
}

// start ties a state without updates to a graph.
func (j *Journal) start(h header, loaded *graph.Graph) error {
	encoded, err := json.Marshal(h)
	if err != nil {
		return err
	}
	err = j.db.Update(func(tx *bbolt.Tx) error {
		state, err := tx.CreateBucketIfNotExists(stateBucket)
		if err != nil {
			return err
		}
		_, err = tx.CreateBucketIfNotExists(recordsBucket)
		return cmp.Or(err, state.Put(headerKey, encoded))
	})
	if err != nil {
		return err
	}
	return j.checkpoint(Version{Graph: loaded})
}

// write stores a version, which the changes have made from the one before, and
// returns once it is on disk.
func (j *Journal) write(version Version, changes []layout.Change) error {
	var err error
	if j.logBytes > max(j.checkpointBytes, shortLog) {
		err = j.checkpoint(version)
	} else {
		err = j.log(version, changes)
	}
	if err != nil {
		return fmt.Errorf("%w: %w", ErrNotStored, err)
	}
	return nil
}

func (j *Journal) log(version Version, changes []layout.Change) error {
	record := encode(layout.Of(version.Graph), changes)
	err := j.db.Update(func(tx *bbolt.Tx) error { return put(tx.Bucket(recordsBucket), version, record) })
	if err == nil {
		j.logBytes += len(record)
	}
	return err
}

// checkpoint replaces all records with one, in a single transaction.
func (j *Journal) checkpoint(version Version) error {
	g := layout.Of(version.Graph)
	record := encode(g, g.Changes())
	err := j.db.Update(func(tx *bbolt.Tx) error {
		if err := tx.DeleteBucket(recordsBucket); err != nil {
			return err
		}
		records, err := tx.CreateBucket(recordsBucket)
		if err != nil {
			return err
		}
		return put(records, version, record)
	})
	if err == nil {
		j.checkpointBytes, j.logBytes = len(record), 0
	}
	return err
}

func put(records *bbolt.Bucket, version Version, record []byte) error {
	return records.Put(binary.BigEndian.AppendUint64(nil, version.Number), record)
}

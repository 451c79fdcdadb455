package cluster

import (
	"errors"
	"fmt"
	"net"
	"os"
	"strconv"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"go.uber.org/atomic"
)

// Server is a NATS server with JetStream, in this process. It asks for no
// credentials.
type Server struct {
	nats      *server.Server
	temporary string
}

// Embed starts a server at HOST:PORT; port 0 picks a free one. It keeps its
// queues in the folder store, or with "" in one that Close removes.
func Embed(address, store string) (*Server, error) {
	host, portText, err := net.SplitHostPort(address)
	port, portErr := strconv.ParseUint(portText, 10, 16)
	if err != nil || portErr != nil {
		return nil, fmt.Errorf("cannot listen on %q: it is not HOST:PORT", address)
	}
	s := &Server{}
	if store == "" {
		s.temporary, err = os.MkdirTemp("", "ppsp-nats-")
		if err != nil {
			return nil, err
		}
		store = s.temporary
	}
	options := &server.Options{Host: host, Port: int(port), JetStream: true, StoreDir: store, NoSigs: true}
	if port == 0 {
		options.Port = server.RANDOM_PORT
	}
	if err := s.start(options); err != nil {
		return nil, errors.Join(fmt.Errorf("cannot start a NATS server on %s: %w", address, err), s.Close())
	}
	return s, nil
}

func (s *Server) start(options *server.Options) (err error) {
	s.nats, err = server.NewServer(options)
	if err != nil {
		return err
	}
	var log fatalLog
	s.nats.SetLogger(&log, false, false)
	s.nats.Start()
	if err := log.fatal.Load(); err != nil {
		return err
	}
	if !s.nats.ReadyForConnections(time.Minute) {
		return errors.New("it did not become ready")
	}
	return nil
}

// URL returns the address at which a process on this machine reaches the server.
func (s *Server) URL() string {
	address := *s.nats.Addr().(*net.TCPAddr)
	if address.IP.IsUnspecified() {
		address.IP = net.IPv4(127, 0, 0, 1)
	}
	return "nats://" + address.String()
}

// Exposed reports whether other machines may reach the server.
func (s *Server) Exposed() bool { return !s.nats.Addr().(*net.TCPAddr).IP.IsLoopback() }

// Traffic returns the messages that have been sent to the server, and their bytes.
func (s *Server) Traffic() (messages, bytes int64) {
	v, _ := s.nats.Varz(nil) // It has no way to fail.
	return v.InMsgs, v.InBytes
}

// Close stops the server.
func (s *Server) Close() error {
	if s.nats != nil {
		s.nats.Shutdown()
		s.nats.WaitForShutdown()
	}
	return os.RemoveAll(s.temporary)
}

// fatalLog keeps the reason why a server could not start, which it only logs.
type fatalLog struct{ fatal atomic.Error }

func (l *fatalLog) Fatalf(format string, args ...any) { l.fatal.Store(fmt.Errorf(format, args...)) }
func (*fatalLog) Errorf(string, ...any)               {}
func (*fatalLog) Warnf(string, ...any)                {}
func (*fatalLog) Noticef(string, ...any)              {}
func (*fatalLog) Debugf(string, ...any)               {}
func (*fatalLog) Tracef(string, ...any)               {}

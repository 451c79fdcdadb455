package cluster

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nkeys"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAPasswordLetsInAndIsNeverShown(t *testing.T) {
	t.Parallel()
	f, url := town(t), natsServer(t, server.Options{JetStream: true, Username: "ann", Password: "right-word"})
	as := func(login string) string { return strings.Replace(url, "://", "://"+login+"@", 1) }
	pairs, want := f.list(5)
	w := worker(t, f.whole, "--nats", as("ann:right-word"))
	assert.Equal(t, want, output(t, "batch", f.whole, pairs, "--nats", as("ann:right-word")))
	assert.NotContains(t, w.stderr.String(), "right-word")
	for login, why := range map[string]string{"ann:wrong-word": "Authorization Violation", "ann:wrong-word%zz": "cannot connect"} {
		said := start(t, "batch", f.whole, pairs, "--nats", as(login)).exits(1).stderr.String()
		assert.Contains(t, said, why)
		assert.NotContains(t, said, "wrong-word")
	}
}

func TestCredentialsAndCertificatesLetIn(t *testing.T) {
	t.Parallel()
	f := town(t)
	options, credentials := operatorMode(t)
	certificate, key := selfSigned(t)
	options.TLSConfig = must(server.GenTLSConfig(&server.TLSConfigOpts{CertFile: certificate, KeyFile: key, CaFile: certificate, Verify: true}))
	options.TLSTimeout, options.AuthTimeout = patience.Seconds(), patience.Seconds()
	url := natsServer(t, options)
	login, trust, identity := []string{"--nats-creds", credentials}, []string{"--nats-ca", certificate}, []string{"--nats-cert", certificate, "--nats-key", key}
	call := func(args []string, flags ...[]string) []string {
		for _, more := range flags {
			args = append(args, more...)
		}
		return append(args, "--nats", url)
	}
	for _, path := range append(f.parts, f.whole) {
		worker(t, call([]string{path}, login, trust, identity)...)
	}
	pairs, want := f.list(5)
	for _, path := range []string{f.whole, f.index} {
		assert.Equal(t, want, output(t, call([]string{"batch", path, pairs}, login, trust, identity)...))
	}
	for _, lacking := range [][][]string{{trust, identity}, {login, identity}, {login, trust}} {
		assert.Contains(t, start(t, call([]string{"batch", f.whole, pairs}, lacking...)...).exits(1).stderr.String(), "cannot connect to NATS")
	}
}

func TestAServerThatWantsTheHandshakeFirstIsNamedAndReached(t *testing.T) {
	t.Parallel()
	f := town(t)
	certificate, key := selfSigned(t)
	url := natsServer(t, server.Options{
		JetStream: true, TLSHandshakeFirst: true, TLSTimeout: patience.Seconds(),
		TLSConfig: must(server.GenTLSConfig(&server.TLSConfigOpts{CertFile: certificate, KeyFile: key})),
	})
	pairs, want := f.list(5)
	call := []string{"batch", f.whole, pairs, "--nats", url, "--nats-ca", certificate}
	unaware := start(t, call...)
	worker(t, f.whole, "--nats", url, "--nats-ca", certificate, "--nats-tls-first")
	assert.Equal(t, want, output(t, append(call, "--nats-tls-first")...))
	assert.Contains(t, unaware.exits(1).stderr.String(), "handshake_first, give --nats-tls-first")
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// selfSigned returns the files of a certificate that is its own authority.
func selfSigned(t *testing.T) (certificate, key string) {
	public, private, err := ed25519.GenerateKey(nil)
	require.NoError(t, err)
	template := &x509.Certificate{
		NotAfter: time.Now().Add(time.Hour), IsCA: true, BasicConstraintsValid: true, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
	}
	template.Subject.CommonName = "test"
	der := must(x509.CreateCertificate(rand.Reader, template, template, public, private))
	return write(t, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der})),
		write(t, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: must(x509.MarshalPKCS8PrivateKey(private))}))
}

// operatorMode returns the options of a server that asks for a credentials file,
// and one such file.
func operatorMode(t *testing.T) (options server.Options, credentials string) {
	operator, system, account, user := must(nkeys.CreateOperator()), must(nkeys.CreateAccount()), must(nkeys.CreateAccount()), must(nkeys.CreateUser())
	accounts, limited := new(server.MemAccResolver), jwt.NewAccountClaims(must(account.PublicKey()))
	limited.Limits.DiskStorage, limited.Limits.MemoryStorage = 1<<30, 1<<30
	for _, claims := range []*jwt.AccountClaims{limited, jwt.NewAccountClaims(must(system.PublicKey()))} {
		require.NoError(t, accounts.Store(claims.Subject, must(claims.Encode(operator))))
	}
	token := must(jwt.NewUserClaims(must(user.PublicKey())).Encode(account))
	return server.Options{
		JetStream: true, TrustedKeys: []string{must(operator.PublicKey())}, AccountResolver: accounts, SystemAccount: must(system.PublicKey()),
	}, write(t, must(jwt.FormatUserConfig(token, must(user.Seed()))))
}

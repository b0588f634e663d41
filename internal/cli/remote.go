package cli

import "github.com/skillserver/skillserver/client"

// Remote is the flags of a command that talks to a server.
type Remote struct {
	Server string `default:"127.0.0.1:50051" placeholder:"HOST:PORT" help:"The server's gRPC address (${default})."`
}

// Dial returns a client of the server. The caller closes it.
func (r Remote) Dial() (*client.Client, error) {
	return client.Dial(r.Server)
}

package main

import (
	"fmt"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/cli"
)

// ask puts a question to a server, and says so plainly if none answers.
func ask[T any](remote cli.Remote, question func(*client.Client) (T, error)) (answer T, err error) {
	server, err := remote.Dial()
	if err != nil {
		return answer, err
	}
	defer server.Close()
	answer, err = question(server)
	// A server gives a reason with every error of its own.
	if code := status.Code(err); (code == codes.Unavailable || code == codes.DeadlineExceeded) && client.Reason(err) == "" {
		err = fmt.Errorf("no answer from %s; is `skillserver serve` running there, and does --tls agree with it?\n%w", remote.Server, err)
	}
	return answer, err
}

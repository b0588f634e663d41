package main

import (
	"net"
	"strings"
	"testing"

	"github.com/skillserver/skillserver/internal/cli"
	"github.com/skillserver/skillserver/internal/server/servertest"
)

func TestOnlyAnAbsentServerIsCalledAbsent(t *testing.T) {
	// A listener that hangs up holds its port, where a closed one might be taken by another test.
	dead, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer dead.Close()
	go func() {
		for conn, err := dead.Accept(); err == nil; conn, err = dead.Accept() {
			_ = conn.Close()
		}
	}()

	for addr, absent := range map[string]bool{dead.Addr().String(): true, servertest.Start(t): false} {
		command := leaderboardCmd{Remote: cli.Remote{Server: addr}, Ladder: "missing", Limit: 1}
		err := command.Run(t.Context(), &cli.Output{})
		if err == nil || strings.Contains(err.Error(), "no answer from "+addr) != absent {
			t.Errorf("with the server absent = %v: got %v", absent, err)
		}
	}
}

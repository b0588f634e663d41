package test

import (
	"errors"
	"strings"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/skillserver/skillserver/internal/cache/redistest"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
	"github.com/skillserver/skillserver/test/rig"
)

func TestAServerKilledInAJobLeavesTheLadderWholeAndNoDebris(t *testing.T) {
	t.Parallel()
	store := redistest.Start(t)
	proxy := redistest.StartProxy(t, store)
	doomed, survivor := rig.Serve(t, "--redis", proxy.URL()), rig.Serve(t, "--redis", store.URL())
	survivor.Fill(0, 1000, rig.Fives(50))
	leaderboard := rig.Skillserver("leaderboard", "--server", survivor.Addr)
	before := leaderboard.Run(t)

	// The job is stopped as it comes to write its players, with its log already stored.
	trap := proxy.Hold(func(request []byte) bool { return strings.Contains(string(request), "}:1:players") })
	rig.Skillserver("void", "m00000000001", "--server", doomed.Addr).Start(t)
	debris := func() int { return len(store.Client().Keys(t.Context(), "*{ladder:default}:1:*").Val()) }
	rig.Await(t, "the job to be under way", func() error { return unless(trap.Sprung() && debris() > 0) })
	doomed.Kill()

	if _, err := survivor.Admin.RebuildLadder(rig.Context(t), &pb.RebuildLadderRequest{}); status.Code(err) != codes.Aborted {
		t.Errorf("a second job gave %v", err)
	}
	rig.Await(t, "the debris to go", func() error { return unless(debris() == 0) })
	if after := leaderboard.Run(t); after != before {
		t.Errorf("the leaderboard changed from:\n%s\nto:\n%s", before, after)
	}
	rig.Skillserver("void", "m00000000001", "--reason", "at last", "--server", survivor.Addr).Run(t)
	if shown := rig.Skillserver("result", "m00000000001", "--server", survivor.Addr).Run(t); !strings.Contains(shown, "at last") {
		t.Errorf("the result shows as:\n%s", shown)
	}
}

func unless(holds bool) error {
	if holds {
		return nil
	}
	return errors.New("not yet")
}

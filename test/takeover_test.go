package test

import (
	"context"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/skillserver/skillserver/internal/cache/redistest"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
	"github.com/skillserver/skillserver/test/rig"
)

// Not parallel: it holds the servers to a time, which other tests' load would eat into.
func TestAnotherServerTakesOverAQueue(t *testing.T) {
	const (
		queue, seats  = "2v2", 4
		takeoverLimit = 5 * time.Second
	)
	ctx, url := rig.Context(t), redistest.Start(t).URL()
	pairings := make(rig.Pairings)
	var tickets []string
	join := func(server *rig.Server) {
		tickets = append(tickets, fmt.Sprint("player ", len(tickets)))
		must(t, server.Join(ctx, queue, tickets[len(tickets)-1]))
	}

	// A match shows that the first server leads, and the tickets left over make it go on leading.
	leader := rig.Serve(t, "--redis", url)
	for range seats {
		join(leader)
	}
	must(t, pairings.Note(leader.AwaitMatch(queue, tickets[0])))
	for range seats - 1 {
		join(leader)
	}
	heir := rig.Serve(t, "--redis", url)
	offers, err := heir.Matchmaking.ClaimMatches(ctx, &pb.ClaimMatchesRequest{Queue: queue, MaxUnassigned: 1000})
	must(t, err)

	// The leader dies while it is taking tickets and forming matches.
	crowd := startCrowd(ctx, leader, queue)
	for range 5 * seats {
		join(heir)
	}
	killedAt := time.Now()
	leader.Kill()
	accepted, inDoubt := crowd()
	must(t, heir.Join(ctx, queue, inDoubt))
	tickets = append(append(tickets, accepted...), inDoubt)

	// Only the heir can match the last to join, and nobody need be left over.
	for join(heir); len(tickets)%seats != 0; {
		join(heir)
	}
	must(t, pairings.Note(heir.AwaitMatch(queue, tickets[len(tickets)-1])))
	took := time.Since(killedAt)
	t.Logf("matching resumed %v after the kill, with %d tickets in all", took, len(tickets))
	if took > takeoverLimit {
		t.Errorf("the takeover took more than %v", takeoverLimit)
	}

	// What game servers are offered must agree with what each player is told.
	for offered := make(map[string]bool); len(offered) < len(tickets)/seats; {
		offer, err := offers.Recv()
		if err != nil {
			t.Fatalf("%d of %d matches were offered: %v", len(offered), len(tickets)/seats, err)
		}
		must(t, pairings.Note(offer.GetMatch()))
		offered[offer.GetMatch().GetId()] = true
	}
	for _, ticket := range tickets {
		match := heir.AwaitMatch(queue, ticket)
		must(t, pairings.Note(match))
		if in := match.GetTicketIds(); len(in) != seats || !slices.Contains(in, ticket) {
			t.Errorf("ticket %q was given a match of %q", ticket, in)
		}
	}
}

// startCrowd queues one player after another until a call fails. The function that
// it returns waits for that, and gives the accepted tickets and the one that failed.
func startCrowd(ctx context.Context, server *rig.Server, queue string) func() (accepted []string, inDoubt string) {
	var sent []string
	failed := make(chan struct{})
	go func() {
		defer close(failed)
		for err := error(nil); err == nil; {
			sent = append(sent, fmt.Sprint("crowd ", len(sent)))
			err = server.Join(ctx, queue, sent[len(sent)-1])
		}
	}()
	return func() ([]string, string) {
		<-failed
		return sent[:len(sent)-1], sent[len(sent)-1]
	}
}

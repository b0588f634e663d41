package client_test

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/skillserver/skillserver/client"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const (
	queued   = pb.TicketState_TICKET_STATE_QUEUED
	matched  = pb.TicketState_TICKET_STATE_MATCHED
	assigned = pb.TicketState_TICKET_STATE_ASSIGNED
)

var errAway = status.Error(codes.Unavailable, "away")

func TestFindMatchCreatesAForgottenTicketAgain(t *testing.T) {
	created := make(chan string, 10)
	var watches atomic.Int32
	c := (&fake{
		create: func(ticket *pb.Ticket) (*pb.Ticket, error) {
			if created <- ticket.GetId(); len(created) == 1 {
				return nil, errAway
			}
			return &pb.Ticket{State: queued}, nil
		},
		watch: func(stream pb.MatchmakingService_WatchTicketServer) error {
			switch watches.Add(1) {
			case 1:
				return errAway
			case 2:
				return status.Error(codes.NotFound, "no such ticket")
			}
			_ = stream.Send(&pb.WatchTicketResponse{Ticket: &pb.Ticket{State: queued}})
			_ = stream.Send(&pb.WatchTicketResponse{Ticket: &pb.Ticket{State: matched, Match: &pb.Match{}}})
			return stream.Send(&pb.WatchTicketResponse{Ticket: &pb.Ticket{State: assigned, Match: &pb.Match{Connection: "arena"}}})
		},
	}).connect(t)

	var states []pb.TicketState
	ticket := &pb.Ticket{Queue: "1v1"}
	match, err := c.FindMatch(t.Context(), ticket, client.OnTicketChange(func(seen *pb.Ticket) { states = append(states, seen.GetState()) }))
	if err != nil || match.GetConnection() != "arena" {
		t.Fatalf("FindMatch = %v, %v", match, err)
	}
	if diff := cmp.Diff([]pb.TicketState{queued, matched, assigned}, states); diff != "" {
		t.Errorf("states (-want +got):\n%s", diff)
	}
	if len(created) != 4 || ticket.GetId() != "" {
		t.Fatalf("%d creations, and the caller's ticket has id %q; want 4 and none", len(created), ticket.GetId())
	}
	for first := <-created; len(created) > 0; {
		if id := <-created; id != first || id == "" {
			t.Errorf("created as %q and then as %q", first, id)
		}
	}
}

func TestFindMatchSaysWhyThereIsNone(t *testing.T) {
	noQueue := status.Error(codes.NotFound, "no such queue")
	for state, want := range map[pb.TicketState]error{
		pb.TicketState_TICKET_STATE_EXPIRED:     client.ErrTicketExpired,
		pb.TicketState_TICKET_STATE_CANCELLED:   client.ErrTicketCancelled,
		pb.TicketState_TICKET_STATE_UNSPECIFIED: noQueue,
	} {
		c := (&fake{create: func(*pb.Ticket) (*pb.Ticket, error) {
			if state == pb.TicketState_TICKET_STATE_UNSPECIFIED {
				return nil, noQueue
			}
			return &pb.Ticket{State: state}, nil
		}}).connect(t)
		if _, err := c.FindMatch(t.Context(), &pb.Ticket{}); !errors.Is(err, want) {
			t.Errorf("FindMatch = %v, want %v", err, want)
		}
	}
}

func TestFindMatchCancelsAnAbandonedTicket(t *testing.T) {
	ctx, abandon := context.WithCancel(t.Context())
	cancelled := make(chan string, 1)
	c := (&fake{
		create: func(*pb.Ticket) (*pb.Ticket, error) { return &pb.Ticket{State: queued}, nil },
		watch: func(stream pb.MatchmakingService_WatchTicketServer) error {
			abandon()
			<-stream.Context().Done()
			return nil
		},
		cancel: func(id string) { cancelled <- id },
	}).connect(t)
	_, err := c.FindMatch(ctx, &pb.Ticket{Id: "mine"})
	if status.Code(err) != codes.Canceled || len(cancelled) != 1 || <-cancelled != "mine" {
		t.Errorf("FindMatch = %v; want Canceled, and the ticket cancelled", err)
	}
}

func TestHostMatches(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var claims, assigns atomic.Int32
		c := (&fake{
			claim: func(stream pb.MatchmakingService_ClaimMatchesServer) error {
				if claims.Add(1) == 1 {
					return errAway
				}
				for _, id := range []string{"won", "won", "taken", "declined"} {
					_ = stream.Send(&pb.ClaimMatchesResponse{Match: &pb.Match{Id: id}})
				}
				time.Sleep(time.Minute)
				return status.Error(codes.PermissionDenied, "key revoked")
			},
			assign: func(request *pb.AssignMatchRequest) error {
				switch {
				case request.GetConnection() != "arena for won":
					return status.Error(codes.FailedPrecondition, "already assigned")
				case assigns.Add(1) == 1:
					return errAway
				}
				return nil
			},
		}).connect(t)

		var mu sync.Mutex
		got := map[string]int{}
		note := func(event string) {
			mu.Lock()
			defer mu.Unlock()
			got[event]++
		}
		err := c.HostMatches(t.Context(), &pb.ClaimMatchesRequest{}, client.Host{
			Allocate: func(_ context.Context, match *pb.Match) (string, error) {
				if time.Sleep(time.Second); match.GetId() == "declined" {
					return "", errors.New("no game server is free")
				}
				return "arena for " + match.GetId(), nil
			},
			Assigned: func(_ context.Context, match *pb.Match) { note("start " + match.GetConnection()) },
			Lost:     func(match *pb.Match, _ error) { note("free " + match.GetConnection()) },
		})
		if status.Code(err) != codes.PermissionDenied {
			t.Errorf("HostMatches = %v, want the claim's refusal", err)
		}
		if diff := cmp.Diff(map[string]int{"start arena for won": 1, "free arena for taken": 1}, got); diff != "" {
			t.Errorf("events (-want +got):\n%s", diff)
		}
	})
}

func TestFindMatchCanStopShortOfAGameServer(t *testing.T) {
	c := (&fake{
		create: func(*pb.Ticket) (*pb.Ticket, error) { return &pb.Ticket{State: queued}, nil },
		watch: func(stream pb.MatchmakingService_WatchTicketServer) error {
			_ = stream.Send(&pb.WatchTicketResponse{Ticket: &pb.Ticket{State: matched, Match: &pb.Match{Id: "m"}}})
			return stream.Send(&pb.WatchTicketResponse{Ticket: &pb.Ticket{State: assigned, Match: &pb.Match{Id: "m", Connection: "arena"}}})
		},
	}).connect(t)
	match, err := c.FindMatch(t.Context(), &pb.Ticket{Queue: "1v1"}, client.UntilMatched())
	if err != nil || match.GetId() != "m" || match.GetConnection() != "" {
		t.Errorf("FindMatch = %v, %v", match, err)
	}
}

package client_test

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/skillserver/skillserver/client"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

func TestRetry(t *testing.T) {
	refused := status.Error(codes.AlreadyExists, "already queued")
	for name, test := range map[string]struct {
		outage     time.Duration
		then, want error
	}{
		"the server returns":    {10 * time.Second, nil, nil},
		"and refuses":           {10 * time.Second, refused, refused},
		"the server stays away": {time.Hour, nil, errAway},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				start := time.Now()
				c := (&fake{create: func(ticket *pb.Ticket) (*pb.Ticket, error) {
					if time.Since(start) < test.outage {
						return nil, errAway
					}
					return ticket, test.then
				}}).connect(t)
				ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
				defer cancel()

				created, err := client.Retry(ctx, c.Matchmaking.CreateTicket, &pb.CreateTicketRequest{Ticket: &pb.Ticket{Id: "t"}})
				if !errors.Is(err, test.want) || (created.GetTicket().GetId() == "t") != (err == nil) {
					t.Errorf("Retry = %v, %v; want the error %v", created, err, test.want)
				}
				if took, due := time.Since(start), min(test.outage, time.Minute); took > due+time.Second {
					t.Errorf("it took %v, want about %v", took, due)
				}
			})
		})
	}
}

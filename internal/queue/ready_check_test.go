package queue

import (
	"testing"
	"time"

	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/skillserver/skillserver/internal/cache"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

func TestFailedReadyChecksCostATicketNoneOfItsLife(t *testing.T) {
	start := time.Unix(1000, 0)
	d := newDraft(cache.QueueState{Now: start, Definition: &pb.Queue{
		TeamSizes: []int32{1, 1}, TicketTtl: durationpb.New(10 * time.Second), ReadyCheck: durationpb.New(time.Minute),
	}})
	ok := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	join := func(id string) { ok(d.create(&pb.Ticket{Id: id, Players: []*pb.TicketPlayer{{Id: id}}})) }

	join("ann")
	for _, silent := range []string{"bob", "cy"} {
		d.now = d.now.Add(4 * time.Second)
		join(silent)
		d.form(found{match: &pb.Match{Id: silent, TicketIds: []string{"ann", silent}}})
		ok(d.accept("ann", silent))
		d.now = d.now.Add(time.Minute)
		d.expireMatch(silent)
	}
	// She has been queued for 8 of her 10 seconds.
	for _, want := range []pb.TicketState{queued, expired} {
		d.now = d.now.Add(time.Second)
		d.expireTicket("ann")
		if got := d.show("ann"); got.GetState() != want || !got.GetCreatedAt().AsTime().Equal(start) {
			t.Fatalf("after %v the ticket is %v, want it %v with its first created_at", d.now.Sub(start), got, want)
		}
	}
}

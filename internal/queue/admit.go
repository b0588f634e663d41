package queue

import (
	"cmp"
	"maps"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/game"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const (
	// maxTicketBytes bounds what every server keeps of each waiting ticket.
	maxTicketBytes     = 64 << 10
	maxConnectionBytes = 4096
)

func checkTicketName(queue, id string) error {
	return cmp.Or(game.CheckID("queue", queue), game.CheckID("ticket_id", id))
}

func checkTicket(ticket *pb.Ticket) error {
	switch {
	case ticket == nil:
		return fault.Invalid("ticket", "is required")
	case ticket.GetBackfill() != nil:
		return fault.Invalid("backfill", "belongs in a call to RequestBackfill")
	}
	party := make([]*pb.Participant, len(ticket.GetPlayers()))
	for i, player := range ticket.GetPlayers() {
		if err := checkTicketPlayer(player); err != nil {
			return fault.Within(err, "players[%d]", i)
		}
		party[i] = &pb.Participant{Id: player.GetId()}
	}
	return cmp.Or(checkEnvelope(ticket, "id"), game.CheckLobby(party))
}

func checkTicketPlayer(player *pb.TicketPlayer) error {
	for region, latency := range player.GetLatencyMs() {
		if latency < 0 {
			return fault.Invalid("latency_ms", "must not be negative, as it is for %.64q", region)
		}
	}
	return cmp.Or(game.CheckNames("roles", player.GetRoles()), game.CheckNames("latency_ms", slices.Collect(maps.Keys(player.GetLatencyMs()))))
}

func checkBackfill(ticket *pb.Ticket) error {
	backfill := ticket.GetBackfill()
	if backfill == nil {
		return fault.Invalid("backfill", "is required")
	}
	var roster []*pb.Participant
	for _, player := range game.Players(backfill.GetTeams()) {
		roster = append(roster, player)
	}
	if err := game.CheckLobby(roster); err != nil {
		return fault.Within(err, "backfill.teams")
	}
	return cmp.Or(
		checkEnvelope(ticket, "ticket_id"),
		game.CheckText("backfill.region", backfill.GetRegion()),
		checkConnection("backfill.connection", backfill.GetConnection()),
	)
}

// checkEnvelope checks what the two kinds of ticket share.
func checkEnvelope(ticket *pb.Ticket, idField string) error {
	if size := proto.Size(requestOf(ticket)); size > maxTicketBytes {
		return fault.Invalid("ticket", "has %d bytes; the limit is %d", size, maxTicketBytes)
	}
	return cmp.Or(
		game.CheckID("queue", ticket.GetQueue()),
		game.CheckText(idField, ticket.GetId()),
		game.CheckNames("attributes", slices.Collect(maps.Keys(ticket.GetAttributes()))),
	)
}

func checkConnection(field, connection string) error {
	if connection == "" || len(connection) > maxConnectionBytes {
		return fault.Invalid(field, "must have from 1 to %d bytes, not %d", maxConnectionBytes, len(connection))
	}
	return nil
}

// admit refuses a ticket that no match of the queue could take.
func admit(ticket *pb.Ticket, queue *pb.Queue) error {
	field, err := "players", error(nil)
	if ticket.GetBackfill() != nil {
		field, err = "backfill", Rules(queue).AdmitBackfill(poolBackfill(ticket, nil))
	} else {
		err = Rules(queue).Admit(poolTicket(&record.Ticket{Ticket: ticket}, nil))
	}
	if err != nil {
		return fault.Invalid(field, "in queue %q, %w", queue.GetName(), err)
	}
	return nil
}

package queue

import (
	"crypto/rand"
	"slices"
	"time"

	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/game"
	"github.com/skillserver/skillserver/internal/ladder"
	"github.com/skillserver/skillserver/internal/matchmaker"
	"github.com/skillserver/skillserver/internal/skill"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// ratedIDs returns the players whose ratings a ticket needs: its own, or a backfill's roster.
func ratedIDs(ticket *pb.Ticket) []string {
	return append(playerIDs(ticket), game.PlayerIDs(ticket.GetBackfill().GetTeams())...)
}

func poolTicket(stored *record.Ticket, careers map[string]skill.Career) *matchmaker.Ticket {
	ticket := stored.GetTicket()
	players := make([]matchmaker.Player, len(ticket.GetPlayers()))
	for i, p := range ticket.GetPlayers() {
		players[i] = matchmaker.Player{ID: p.GetId(), Career: careers[p.GetId()], Roles: p.GetRoles(), Latency: intValues(p.GetLatencyMs()), Avoid: p.GetAvoid()}
	}
	for i, last := range stored.GetLastGames() {
		players[i].LastMatch, players[i].LastTeam = last.GetMatchId(), int(last.GetTeam())
	}
	return &matchmaker.Ticket{ID: ticket.GetId(), Since: ticket.GetCreatedAt().AsTime(), Players: players, Attributes: ticket.GetAttributes()}
}

func poolBackfill(ticket *pb.Ticket, careers map[string]skill.Career) *matchmaker.Backfill {
	teams := make([][]matchmaker.Player, len(ticket.GetBackfill().GetTeams()))
	parties := make(map[string]string)
	for i, team := range ticket.GetBackfill().GetTeams() {
		for _, p := range team.GetPlayers() {
			teams[i] = append(teams[i], matchmaker.Player{ID: p.GetId(), Career: careers[p.GetId()], Roles: offeredRoles(p)})
			if p.GetPartyId() != "" {
				parties[p.GetId()] = p.GetPartyId()
			}
		}
	}
	return &matchmaker.Backfill{
		ID: ticket.GetId(), Since: ticket.GetCreatedAt().AsTime(), Teams: teams, Parties: parties,
		Region: ticket.GetBackfill().GetRegion(), Avoid: ticket.GetBackfill().GetAvoid(), Attributes: ticket.GetAttributes(),
	}
}

// describe returns a match as callers see it. If it fills a game, playing is that game's teams.
func describe(found matchmaker.Match, playing []*pb.Team, queue *pb.Queue, roster ladder.Roster, now time.Time) *pb.Match {
	match := &pb.Match{
		Id: rand.Text(), Queue: queue.GetName(), Ladder: queue.GetLadder(),
		Spread: found.Spread, Region: found.Region, Attributes: found.Attributes,
	}
	roster.Careers = make(map[string]skill.Career)
	for i, tickets := range found.Teams {
		team := new(pb.Team)
		if found.Backfill != nil && i < len(playing) {
			team.Home, team.Players = playing[i].GetHome(), slices.Clone(playing[i].GetPlayers())
			for _, player := range found.Backfill.Teams[i] {
				roster.Careers[player.ID] = player.Career
			}
		}
		for _, ticket := range tickets {
			match.TicketIds = append(match.TicketIds, ticket.ID)
			for _, player := range ticket.Players {
				seat := &pb.Participant{Id: player.ID, Role: found.Roles[player.ID]}
				if len(ticket.Players) > 1 {
					seat.PartyId = ticket.ID
				}
				team.Players = append(team.Players, seat)
				roster.Careers[player.ID] = player.Career
			}
		}
		match.Teams = append(match.Teams, team)
	}
	if found.Backfill != nil {
		match.BackfillId = found.Backfill.ID
	}
	// A partly filled game can still have a team with nobody in it, and then has no odds.
	if found.Backfill == nil || game.CheckTeams(match.GetTeams()) == nil {
		match.Prediction = roster.Predict(match.GetTeams(), now)
	}
	return match
}

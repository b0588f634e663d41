package queue

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/game"
	"github.com/skillserver/skillserver/internal/ladder"
	"github.com/skillserver/skillserver/internal/matchmaker"
	"github.com/skillserver/skillserver/internal/skill"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const (
	maxAlternatives = 19
	// spareSeat is the role of the seats that are left when roles have been shared out. It is not UTF-8, so no caller has it.
	spareSeat = "\xff"
)

// Balance splits a lobby into the teams that make the best match.
func (s *Service) Balance(ctx context.Context, request *pb.BalanceTeamsRequest) (*pb.BalanceTeamsResponse, error) {
	players, alternatives := request.GetPlayers(), int(request.GetAlternatives())
	if alternatives < 0 || alternatives > maxAlternatives {
		return nil, fault.Invalid("alternatives", "must be from 0 to %d, not %d", maxAlternatives, alternatives)
	}
	sizes, err := lobbySizes(request)
	if err := cmp.Or(game.CheckLobby(players), err); err != nil {
		return nil, err
	}
	if err := checkRoles(request, sizes); err != nil {
		return nil, err
	}
	roster, err := s.ladders.Roster(ctx, request.GetLadder(), game.PlayerIDs([]*pb.Team{{Players: players}}))
	if err != nil {
		return nil, err
	}
	if err := skill.CheckShape(roster.Model, ints(sizes)); err != nil {
		return nil, fault.Invalid("team_sizes", "%w", err)
	}

	now, parties := time.Now(), partiesOf(players)
	lobby := matchmaker.Lobby{TeamSizes: ints(sizes), Pooling: roster.Model.Pooling(), Roles: quotasOf(request, len(sizes))}
	for _, party := range parties {
		lobby.Parties = append(lobby.Parties, matchmaker.Party{Size: len(party), Strength: strengthOf(party, roster, now)})
	}
	if err := checkRoleSupply(players, lobby.Roles); err != nil {
		return nil, err
	}
	lineups, err := split(lobby, parties, 1+alternatives)
	if err != nil {
		return nil, fault.Invalid("players", "cannot make teams of %v that keep each party whole, fill any roles and each have some weight", sizes)
	}

	var all []*pb.Lineup
	for _, lineup := range lineups {
		teams := teamsOf(lineup, parties)
		if err := roster.Check(teams); err != nil {
			return nil, err
		}
		all = append(all, &pb.Lineup{Teams: teams, Prediction: roster.Predict(teams, now)})
	}
	return &pb.BalanceTeamsResponse{Teams: all[0].GetTeams(), Prediction: all[0].GetPrediction(), Optimal: lineups[0].Optimal, Alternatives: all[1:]}, nil
}

// checkRoleSupply names a role that has more seats than players to take them.
func checkRoleSupply(players []*pb.Participant, quotas []map[string]int) error {
	wanted := make(map[string]int)
	for _, team := range quotas {
		for role, count := range team {
			wanted[role] += count
		}
	}
	for _, role := range slices.Sorted(maps.Keys(wanted)) {
		willing := 0
		for _, player := range players {
			if offered := offeredRoles(player); len(offered) == 0 || slices.Contains(offered, role) {
				willing++
			}
		}
		if willing < wanted[role] {
			return fault.Invalid("players", "role %q is short: the teams need %d, and %d can take it", role, wanted[role], willing)
		}
	}
	return nil
}

// split honours the lobby's seats by role or, if it has none, shares out the roles that the players have.
func split(lobby matchmaker.Lobby, parties [][]*pb.Participant, count int) ([]matchmaker.Lineup, error) {
	if lobby.Roles != nil {
		return matchmaker.Splits(withOffers(lobby, parties, offeredRoles), count)
	}
	if even := evenQuotas(slices.Concat(parties...), lobby.TeamSizes); even != nil {
		shared := withOffers(lobby, parties, func(player *pb.Participant) []string { return append(offeredRoles(player), spareSeat) })
		shared.Roles = even
		if lineups, err := matchmaker.Splits(shared, count); err == nil {
			return lineups, nil
		}
	}
	return matchmaker.Splits(lobby, count)
}

func withOffers(lobby matchmaker.Lobby, parties [][]*pb.Participant, offers func(*pb.Participant) []string) matchmaker.Lobby {
	lobby.Parties = slices.Clone(lobby.Parties)
	for i, party := range parties {
		for _, player := range party {
			lobby.Parties[i].Roles = append(lobby.Parties[i].Roles, offers(player))
		}
	}
	return lobby
}

func offeredRoles(player *pb.Participant) (roles []string) {
	if player.GetRole() != "" {
		roles = append(roles, player.GetRole())
	}
	return append(roles, player.GetOtherRoles()...)
}

// evenQuotas gives each team its share of each role, rounded down, or returns nil if that comes to nothing.
func evenQuotas(players []*pb.Participant, sizes []int) []map[string]int {
	counts := make(map[string]int)
	for _, player := range players {
		if player.GetRole() != "" {
			counts[player.GetRole()]++
		}
	}
	quotas, binding := make([]map[string]int, len(sizes)), false
	for i, size := range sizes {
		quotas[i] = make(map[string]int)
		spare := size
		for role, count := range counts {
			if share := count * size / len(players); share > 0 {
				quotas[i][role], spare, binding = share, spare-share, true
			}
		}
		if spare > 0 {
			quotas[i][spareSeat] = spare
		}
	}
	if !binding {
		return nil
	}
	return quotas
}

// teamsOf seats the players, each in the role that the lineup has for them.
func teamsOf(lineup matchmaker.Lineup, parties [][]*pb.Participant) []*pb.Team {
	teams := make([]*pb.Team, len(lineup.Teams))
	for i, members := range lineup.Teams {
		teams[i] = new(pb.Team)
		for _, party := range members {
			for j, player := range parties[party] {
				player = proto.CloneOf(player)
				player.OtherRoles = nil
				if lineup.Roles != nil && lineup.Roles[party][j] != spareSeat {
					player.Role = lineup.Roles[party][j]
				}
				teams[i].Players = append(teams[i].Players, player)
			}
		}
	}
	return teams
}

func lobbySizes(request *pb.BalanceTeamsRequest) ([]int32, error) {
	players, sizes := len(request.GetPlayers()), request.GetTeamSizes()
	if players < 2 {
		return nil, fault.Invalid("players", "a match needs at least two")
	}
	if len(sizes) == 0 {
		return []int32{int32(players - players/2), int32(players / 2)}, nil
	}
	if err := checkTeamSizes(sizes); err != nil {
		return nil, err
	}
	if seats := seats(sizes); seats != players {
		return nil, fault.Invalid("team_sizes", "make %d seats for %d players", seats, players)
	}
	return sizes, nil
}

// partiesOf groups players by party_id, in order of first appearance.
func partiesOf(players []*pb.Participant) [][]*pb.Participant {
	var parties [][]*pb.Participant
	index := make(map[string]int)
	for _, player := range players {
		i, known := index[player.GetPartyId()]
		if !known || player.GetPartyId() == "" {
			i = len(parties)
			index[player.GetPartyId()] = i
			parties = append(parties, nil)
		}
		parties[i] = append(parties[i], player)
	}
	return parties
}

func strengthOf(party []*pb.Participant, roster *ladder.Roster, now time.Time) skill.Strength {
	players := make([]skill.Player, len(party))
	for i, player := range party {
		players[i] = game.Player(player, roster.Careers[player.GetId()])
	}
	return roster.Model.Strength(roster.Learnt, players, now)
}

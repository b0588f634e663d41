package queue

import (
	"context"
	"time"

	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/game"
	"github.com/skillserver/skillserver/internal/ladder"
	"github.com/skillserver/skillserver/internal/matchmaker"
	"github.com/skillserver/skillserver/internal/skill"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// Balance splits a lobby into the teams that make the best match.
func (s *Service) Balance(ctx context.Context, request *pb.BalanceTeamsRequest) (*pb.BalanceTeamsResponse, error) {
	players := request.GetPlayers()
	if err := game.CheckLobby(players); err != nil {
		return nil, err
	}
	sizes, err := lobbySizes(request)
	if err != nil {
		return nil, err
	}
	roster, err := s.ladders.Roster(ctx, request.GetLadder(), game.PlayerIDs([]*pb.Team{{Players: players}}))
	if err != nil {
		return nil, err
	}

	now, parties := time.Now(), partiesOf(players)
	lobby := matchmaker.Lobby{TeamSizes: sizes, Pooling: roster.Model.Pooling()}
	for _, party := range parties {
		lobby.Parties = append(lobby.Parties, matchmaker.Party{Size: len(party), Strength: strengthOf(party, roster, now)})
	}
	lineup, err := matchmaker.Split(lobby)
	if err != nil {
		return nil, fault.Invalid("players", "cannot make teams of %v that keep each party whole and each have some weight", sizes)
	}

	teams := make([]*pb.Team, len(lineup.Teams))
	for i, members := range lineup.Teams {
		teams[i] = new(pb.Team)
		for _, party := range members {
			teams[i].Players = append(teams[i].Players, parties[party]...)
		}
	}
	return &pb.BalanceTeamsResponse{Teams: teams, Prediction: roster.Predict(teams, now), Optimal: lineup.Optimal}, nil
}

func lobbySizes(request *pb.BalanceTeamsRequest) ([]int, error) {
	players, sizes := len(request.GetPlayers()), request.GetTeamSizes()
	if players < 2 {
		return nil, fault.Invalid("players", "a match needs at least two")
	}
	if len(sizes) == 0 {
		return []int{players - players/2, players / 2}, nil
	}
	if err := checkTeamSizes(sizes); err != nil {
		return nil, err
	}
	if seats := seats(sizes); seats != players {
		return nil, fault.Invalid("team_sizes", "make %d seats for %d players", seats, players)
	}
	return ints(sizes), nil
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

package demo

import pb "github.com/skillserver/skillserver/proto/skillserver/v1"

// highlights keeps matches 1, 10, 100 and so on, which show the ratings settling.
type highlights struct {
	played, next int
	matches      []Match
}

func (h *highlights) consider(match *pb.Match, receipt *pb.Receipt) {
	if h.played++; h.played < h.next {
		return
	}
	h.next = 10 * h.played

	shown, changes := Match{Number: h.played}, receipt.GetChanges()
	for i, team := range match.GetTeams() {
		side := Team{WinChance: match.GetPrediction().GetWinProbabilities()[i], Won: team.GetRank() == 1}
		for _, change := range changes[:len(team.GetPlayers())] {
			side.Players = append(side.Players, Change{change.GetPlayerId(), change.GetBefore().GetMu(), change.GetAfter().GetMu()})
		}
		changes = changes[len(team.GetPlayers()):]
		shown.Teams = append(shown.Teams, side)
	}
	h.matches = append(h.matches, shown)
}

package rig

import (
	"maps"
	"slices"

	"google.golang.org/protobuf/proto"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// Log is a league as a server tells it: the results in the order rated, and what they came to.
type Log struct {
	Ladder  *pb.Ladder
	Status  *pb.LadderStatus
	Entries []*pb.HistoryEntry // oldest first
	Players []*pb.Player
}

// ReadLog pieces the league's log together from its players' histories. No results may be in flight.
func (l League) ReadLog(s *Server) Log {
	s.tb.Helper()
	ctx, name := Context(s.tb), l.Ladder.GetName()
	ladder, err := s.Admin.GetLadder(ctx, &pb.GetLadderRequest{Name: name})
	if err != nil {
		s.tb.Fatalf("read the ladder: %v", err)
	}
	players, err := s.Ratings.GetPlayers(ctx, &pb.GetPlayersRequest{Ladder: name, PlayerIds: l.Players})
	if err != nil {
		s.tb.Fatalf("read the players: %v", err)
	}

	log := Log{Ladder: ladder.GetLadder(), Status: ladder.GetStatus(), Players: players.GetPlayers()}
	bySequence := make(map[int64]*pb.HistoryEntry)
	for _, player := range log.Players {
		history := s.History(name, player.GetId())
		if len(history) != int(player.GetGames()) {
			s.tb.Fatalf("%s has %d games, but %d in their history", player.GetId(), player.GetGames(), len(history))
		}
		for _, entry := range history {
			sequence := entry.GetReceipt().GetSequence()
			if other, ok := bySequence[sequence]; ok && !proto.Equal(other, entry) {
				s.tb.Fatalf("two entries share a place in the log:\n%v\n%v", other, entry)
			}
			bySequence[sequence] = entry
		}
	}
	for _, sequence := range slices.Sorted(maps.Keys(bySequence)) {
		log.Entries = append(log.Entries, bySequence[sequence])
	}
	return log
}

// History returns every page of a player's history, newest first.
func (s *Server) History(ladder, player string) []*pb.HistoryEntry {
	s.tb.Helper()
	var entries []*pb.HistoryEntry
	ctx, request := Context(s.tb), &pb.ListHistoryRequest{Ladder: ladder, PlayerId: player, PageSize: 500}
	for {
		page, err := s.Ratings.ListHistory(ctx, request)
		if err != nil {
			s.tb.Fatalf("read the history of %s: %v", player, err)
		}
		entries = append(entries, page.GetEntries()...)
		if request.PageToken = page.GetNextPageToken(); request.PageToken == "" {
			return entries
		}
	}
}

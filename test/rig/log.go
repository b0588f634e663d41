package rig

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"google.golang.org/protobuf/proto"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const pageSize = 500

// Log is a league as a server tells it: the results in the order rated, and what they came to.
type Log struct {
	Ladder  *pb.Ladder
	Status  *pb.LadderStatus
	Entries []*pb.HistoryEntry // oldest first
	Players []*pb.Player
}

// ReadLog pieces the league's log together from its players' histories, which must
// agree with each other and with ListLog. No results may be in flight.
func (l League) ReadLog(s *Server) Log {
	s.tb.Helper()
	log, err := l.readLog(Context(s.tb), s)
	if err != nil {
		s.tb.Fatal(err)
	}
	return log
}

func (l League) readLog(ctx context.Context, s *Server) (Log, error) {
	name := l.Ladder.GetName()
	ladder, err := s.Admin.GetLadder(ctx, &pb.GetLadderRequest{Name: name})
	if err != nil {
		return Log{}, fmt.Errorf("read the ladder: %w", err)
	}
	players, err := s.Ratings.GetPlayers(ctx, &pb.GetPlayersRequest{Ladder: name, PlayerIds: l.Players})
	if err != nil {
		return Log{}, fmt.Errorf("read the players: %w", err)
	}
	log := Log{Ladder: ladder.GetLadder(), Status: ladder.GetStatus(), Players: players.GetPlayers()}
	if log.Entries, err = s.mergeHistories(ctx, name, log.Players); err != nil {
		return Log{}, err
	}

	listed, err := s.loggedResults(ctx, name)
	if err != nil {
		return Log{}, err
	}
	if !slices.EqualFunc(listed, log.Entries, func(a *pb.LogEntry, b *pb.HistoryEntry) bool {
		return a.GetSequence() == b.GetReceipt().GetSequence() && a.GetResult().GetMatchId() == b.GetResult().GetMatchId() &&
			slices.EqualFunc(a.GetResult().GetTeams(), b.GetResult().GetTeams(), equal)
	}) {
		return Log{}, fmt.Errorf("the %d results of the log are not the %d of the histories", len(listed), len(log.Entries))
	}
	return log, nil
}

// mergeHistories returns each result of the players once, oldest first.
func (s *Server) mergeHistories(ctx context.Context, ladder string, players []*pb.Player) ([]*pb.HistoryEntry, error) {
	bySequence := make(map[int64]*pb.HistoryEntry)
	for _, player := range players {
		history, err := s.history(ctx, ladder, player.GetId())
		if err != nil {
			return nil, err
		}
		if len(history) != int(player.GetGames()) {
			return nil, fmt.Errorf("%s has %d games, but %d in their history", player.GetId(), player.GetGames(), len(history))
		}
		for _, entry := range history {
			sequence := entry.GetReceipt().GetSequence()
			if other, ok := bySequence[sequence]; ok && !proto.Equal(other, entry) {
				return nil, fmt.Errorf("two entries share a place in the log:\n%v\n%v", other, entry)
			}
			bySequence[sequence] = entry
		}
	}
	var entries []*pb.HistoryEntry
	for _, sequence := range slices.Sorted(maps.Keys(bySequence)) {
		entries = append(entries, bySequence[sequence])
	}
	return entries, nil
}

// History returns every page of a player's history, newest first.
func (s *Server) History(ladder, player string) []*pb.HistoryEntry {
	s.tb.Helper()
	entries, err := s.history(Context(s.tb), ladder, player)
	if err != nil {
		s.tb.Fatal(err)
	}
	return entries
}

func (s *Server) history(ctx context.Context, ladder, player string) ([]*pb.HistoryEntry, error) {
	var entries []*pb.HistoryEntry
	request := &pb.ListHistoryRequest{Ladder: ladder, PlayerId: player, PageSize: pageSize}
	for {
		page, err := s.Ratings.ListHistory(ctx, request)
		if err != nil {
			return nil, fmt.Errorf("read the history of %s: %w", player, err)
		}
		entries = append(entries, page.GetEntries()...)
		if request.PageToken = page.GetNextPageToken(); request.PageToken == "" {
			return entries, nil
		}
	}
}

// loggedResults returns the results in every page of a ladder's log, oldest first.
func (s *Server) loggedResults(ctx context.Context, ladder string) ([]*pb.LogEntry, error) {
	var entries []*pb.LogEntry
	request := &pb.ListLogRequest{Ladder: ladder, PageSize: pageSize}
	for {
		page, err := s.Admin.ListLog(ctx, request)
		if err != nil {
			return nil, fmt.Errorf("read the log: %w", err)
		}
		entries = append(entries, page.GetEntries()...)
		if request.PageToken = page.GetNextPageToken(); request.PageToken == "" {
			return slices.DeleteFunc(entries, func(e *pb.LogEntry) bool { return e.GetResult() == nil }), nil
		}
	}
}

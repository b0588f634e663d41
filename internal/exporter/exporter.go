// Package exporter writes a ladder's ratings or results in forms that package matchfile reads back.
package exporter

import (
	"context"
	"iter"
	"slices"

	"github.com/skillserver/skillserver/client"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const pageSize = 1000

// Ladder is a ladder on a server.
type Ladder struct {
	Server *client.Client
	Name   string
}

// Status returns what the ladder has come to.
func (l Ladder) Status(ctx context.Context) (*pb.LadderStatus, error) {
	found, err := l.Server.Admin.GetLadder(ctx, &pb.GetLadderRequest{Name: l.Name})
	return found.GetStatus(), err
}

// Players yields the leaderboard from the top, each player once.
func (l Ladder) Players(ctx context.Context) iter.Seq2[*pb.Player, error] {
	seen := make(map[string]bool) // a result can move a player on to the next page
	return paged(func(token string) ([]*pb.Player, string, error) {
		page, err := l.Server.Ratings.ListLeaderboard(ctx, &pb.ListLeaderboardRequest{Ladder: l.Name, PageSize: pageSize, PageToken: token})
		return slices.DeleteFunc(page.GetPlayers(), func(player *pb.Player) bool {
			repeat := seen[player.GetId()]
			seen[player.GetId()] = true
			return repeat
		}), page.GetNextPageToken(), err
	})
}

// Log yields the ladder's log up to a sequence. It leaves out voided results, and definitions that were
// replaced before they had any effect, which could name another model than the ladder's.
func (l Ladder) Log(ctx context.Context, until int64) iter.Seq2[*pb.LogEntry, error] {
	entries := paged(func(token string) ([]*pb.LogEntry, string, error) {
		page, err := l.Server.Admin.ListLog(ctx, &pb.ListLogRequest{Ladder: l.Name, PageSize: pageSize, PageToken: token})
		return page.GetEntries(), page.GetNextPageToken(), err
	})
	return func(yield func(*pb.LogEntry, error) bool) {
		var held *pb.LogEntry
		for entry, err := range entries {
			if entry.GetSequence() > until {
				break
			}
			if set := entry.GetSetPlayers(); entry.GetVoided() != nil || set != nil && len(set.GetPlayers()) == 0 {
				continue
			}
			if entry.GetDefinition() != nil {
				held = entry
				continue
			}
			if held != nil && !yield(held, nil) || !yield(entry, err) {
				return
			}
			held = nil
		}
		if held != nil {
			yield(held, nil)
		}
	}
}

func paged[T any](fetch func(token string) (items []T, next string, err error)) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for token := ""; ; {
			items, next, err := fetch(token)
			if err != nil {
				yield(*new(T), err)
				return
			}
			for _, item := range items {
				if !yield(item, nil) {
					return
				}
			}
			if token = next; token == "" {
				return
			}
		}
	}
}

package load

import (
	"context"
	"fmt"
	"maps"
	"slices"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// maxWitnesses bounds the players that are read back. Each costs the store a rank,
// which on a large embedded ladder is a sort.
const maxWitnesses = 32

// ledger holds a ladder to its receipts: no result lost, and none counted twice.
// It is not safe for concurrent use.
type ledger struct {
	server    remote
	meter     *meter
	ladder    string
	before    *pb.LadderStatus
	sequences []int64
	// games counts the receipts of the witnesses: new players whom no other client knows,
	// so that their counts are exact even on a ladder that others report to.
	games map[string]int32
}

func openLedger(ctx context.Context, server remote, m *meter, ladder string, witnesses []string) (*ledger, error) {
	l := &ledger{server: server, meter: m, ladder: ladderName(ladder), games: map[string]int32{}}
	for _, id := range witnesses {
		l.games[id] = 0
	}
	var err error
	l.before, err = l.status(ctx)
	return l, err
}

func (l *ledger) status(ctx context.Context) (*pb.LadderStatus, error) {
	found, err := ask(ctx, l.server.patience, l.server.Admin.GetLadder, &pb.GetLadderRequest{Name: l.ladder})
	if err != nil {
		return nil, fmt.Errorf("ladder %s: %w", l.ladder, err)
	}
	return found.GetStatus(), nil
}

// enter books a receipt, and reports whether it covers exactly the result's players.
func (l *ledger) enter(result *pb.MatchResult, receipt *pb.Receipt) bool {
	l.sequences = append(l.sequences, receipt.GetSequence())
	changes, seat, covered := receipt.GetChanges(), 0, true
	for _, team := range result.GetTeams() {
		for _, player := range team.GetPlayers() {
			if _, witness := l.games[player.GetId()]; witness {
				l.games[player.GetId()]++
			}
			covered = covered && seat < len(changes) && changes[seat].GetPlayerId() == player.GetId()
			seat++
		}
	}
	if !covered || seat != len(changes) {
		l.meter.fail(fmt.Errorf("the receipt of match %s does not list its players", result.GetMatchId()))
		return false
	}
	return true
}

// audit compares the receipts with what the ladder now holds.
func (l *ledger) audit(ctx context.Context) {
	slices.Sort(l.sequences)
	previous := l.before.GetSequence()
	for _, sequence := range l.sequences {
		if sequence <= previous {
			l.meter.fail(fmt.Errorf("a receipt has sequence %d, which was already taken", sequence))
		}
		previous = max(previous, sequence)
	}

	after, err := l.status(ctx)
	if err != nil {
		l.meter.fail(err)
		return
	}
	// Other clients can only add to the count.
	if rise := after.GetResults() - l.before.GetResults(); rise < int64(len(l.sequences)) {
		l.meter.fail(fmt.Errorf("the ladder gained %d results for %d receipts", rise, len(l.sequences)))
	}
	l.meter.fail(l.auditWitnesses(ctx))
}

func (l *ledger) auditWitnesses(ctx context.Context) error {
	// A few at a time, so that a slow store is not taken for a dead one.
	for ids := range slices.Chunk(slices.Sorted(maps.Keys(l.games)), 4) {
		found, err := ask(ctx, l.server.patience, l.server.Ratings.GetPlayers, &pb.GetPlayersRequest{Ladder: l.ladder, PlayerIds: ids})
		if err != nil {
			return fmt.Errorf("read players back: %w", err)
		}
		if len(found.GetPlayers()) != len(ids) {
			return fmt.Errorf("asked for %d players and got %d", len(ids), len(found.GetPlayers()))
		}
		for i, player := range found.GetPlayers() {
			if want := l.games[ids[i]]; player.GetGames() != want {
				l.meter.fail(fmt.Errorf("player %s has %d games for %d receipts", ids[i], player.GetGames(), want))
			}
		}
	}
	return nil
}

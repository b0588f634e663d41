package cache

import (
	"fmt"
	"math"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/skill"
)

// Player is a player's record on a ladder.
type Player struct {
	ID string
	skill.Career
	LastResult   int64 // the sequence of their latest result, or 0
	Known        bool  // false for a player who has no rating
	Season       int   // how many seasons had closed when the record was last changed
	EarlierGames int   // those of Games that were in earlier seasons

	Periods int64         // how many closed rating periods the career takes into account
	Tally   *record.Tally // their games in the period after those, or nil
}

// playerEncoder reuses one message and shares out one buffer, since a commit has thousands of records.
type playerEncoder struct {
	message    record.Player
	lastPlayed timestamppb.Timestamp
	free       []byte
}

const (
	// usualPlayerBytes is room for all but the rarest records, which get memory of their own.
	usualPlayerBytes = 256
	playersPerBuffer = 64
)

func (e *playerEncoder) encode(p *Player) ([]byte, error) {
	memory := p.Memory[:]
	for len(memory) > 0 && memory[len(memory)-1] == 0 {
		memory = memory[:len(memory)-1]
	}
	e.message = record.Player{
		Mu: p.Mu, Sigma: p.Sigma, Volatility: p.Volatility, Memory: memory,
		Games: int32(min(p.Games, math.MaxInt32)), Peak: p.Peak, LastResult: p.LastResult,
		Season: int32(p.Season), EarlierGames: int32(min(p.EarlierGames, math.MaxInt32)), Unrated: !p.Known,
		Periods: p.Periods, Tally: p.Tally,
	}
	if !p.LastPlayed.IsZero() {
		e.lastPlayed.Seconds, e.lastPlayed.Nanos = p.LastPlayed.Unix(), int32(p.LastPlayed.Nanosecond())
		e.message.LastPlayed = &e.lastPlayed
	}
	if cap(e.free) < usualPlayerBytes {
		e.free = make([]byte, 0, playersPerBuffer*usualPlayerBytes)
	}
	stored, err := proto.MarshalOptions{}.MarshalAppend(append(e.free, formatVersion), &e.message)
	e.free = stored[len(stored):]
	return stored, err
}

func decodePlayers(ids []string, replies []any) ([]Player, error) {
	players := make([]Player, len(ids))
	var stored record.Player
	var buffer []byte
	for i, reply := range replies {
		p := &players[i]
		p.ID = ids[i]
		text, known := reply.(string)
		if !known {
			continue
		}
		stored, buffer = record.Player{Memory: stored.Memory[:0]}, append(buffer[:0], text...)
		if err := decode(buffer, &stored); err != nil {
			return nil, fmt.Errorf("player %q: %w", p.ID, err)
		}
		p.Known, p.LastResult = !stored.GetUnrated(), stored.GetLastResult()
		p.Season, p.EarlierGames = int(stored.GetSeason()), int(stored.GetEarlierGames())
		p.Periods, p.Tally = stored.GetPeriods(), stored.GetTally()
		p.Mu, p.Sigma, p.Volatility = stored.GetMu(), stored.GetSigma(), stored.GetVolatility()
		p.Games, p.Peak = int(stored.GetGames()), stored.GetPeak()
		copy(p.Memory[:], stored.GetMemory())
		if at := stored.GetLastPlayed(); at != nil {
			p.LastPlayed = at.AsTime()
		}
	}
	return players, nil
}

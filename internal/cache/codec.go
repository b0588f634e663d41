package cache

import (
	"errors"
	"fmt"
	"math"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/skill"
)

// formatVersion is the first byte of every record. The rest is a message of package record.
const formatVersion = 1

func encode(message proto.Message) ([]byte, error) {
	buffer := append(make([]byte, 0, 1+proto.Size(message)), formatVersion)
	return proto.MarshalOptions{UseCachedSize: true}.MarshalAppend(buffer, message)
}

func decode(stored string, into proto.Message) error {
	switch {
	case stored == "" || stored[0] == 0:
		return errors.New("a stored record has no format version")
	case stored[0] > formatVersion:
		return newerFormat(stored[0])
	}
	if err := proto.Unmarshal([]byte(stored[1:]), into); err != nil {
		return fmt.Errorf("a stored %s is damaged: %w", into.ProtoReflect().Descriptor().Name(), err)
	}
	return nil
}

// message is a pointer to a protobuf message of type M.
type message[M any] interface {
	*M
	proto.Message
}

// decodeNew returns the record in a reply from Redis, or nil if the reply is empty.
func decodeNew[M any, P message[M]](reply any) (*M, error) {
	stored, _ := reply.(string)
	if stored == "" {
		return nil, nil
	}
	into := new(M)
	return into, decode(stored, P(into))
}

func decodeAll[M any, P message[M], R any](replies []R) ([]*M, error) {
	all := make([]*M, len(replies))
	for i, reply := range replies {
		var err error
		if all[i], err = decodeNew[M, P](reply); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// decodeEntry also checks that a result has its figures, since readers index them by player.
func decodeEntry(stored string) (*record.Entry, error) {
	entry := new(record.Entry)
	if err := decode(stored, entry); err != nil {
		return nil, err
	}
	rated, players := entry.GetResult(), 0
	for _, team := range rated.GetResult().GetTeams() {
		players += len(team.GetPlayers())
	}
	ratings, volatilities := len(rated.GetRatings()), len(rated.GetVolatilities())
	if len(rated.GetPrevious()) != players || rated.GetVoided() == nil && ratings != 4*players || volatilities != 0 && 2*volatilities != ratings {
		return nil, errors.New("a stored result is damaged: its figures do not match its players")
	}
	return entry, nil
}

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

func (p *Player) record() *record.Player {
	memory := p.Memory[:]
	for len(memory) > 0 && memory[len(memory)-1] == 0 {
		memory = memory[:len(memory)-1]
	}
	stored := &record.Player{
		Mu: p.Mu, Sigma: p.Sigma, Volatility: p.Volatility, Memory: memory,
		Games: int32(min(p.Games, math.MaxInt32)), Peak: p.Peak, LastResult: p.LastResult,
		Season: int32(p.Season), EarlierGames: int32(min(p.EarlierGames, math.MaxInt32)), Unrated: !p.Known,
		Periods: p.Periods, Tally: p.Tally,
	}
	if !p.LastPlayed.IsZero() {
		stored.LastPlayed = timestamppb.New(p.LastPlayed)
	}
	return stored
}

func decodePlayers(ids []string, replies []any) ([]Player, error) {
	players := make([]Player, len(ids))
	var stored record.Player
	for i, reply := range replies {
		p := &players[i]
		p.ID = ids[i]
		text, known := reply.(string)
		if !known {
			continue
		}
		if err := decode(text, &stored); err != nil {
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

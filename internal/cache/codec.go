package cache

import (
	"errors"
	"fmt"

	"google.golang.org/protobuf/proto"

	"github.com/skillserver/skillserver/internal/cache/record"
)

// formatVersion is the first byte of every record. The rest is a message of package record.
const formatVersion = 1

func encode(message proto.Message) ([]byte, error) {
	buffer := append(make([]byte, 0, 1+proto.Size(message)), formatVersion)
	return proto.MarshalOptions{UseCachedSize: true}.MarshalAppend(buffer, message)
}

// decode fills a message that is empty.
func decode[T string | []byte](stored T, into proto.Message) error {
	switch {
	case len(stored) == 0 || stored[0] == 0:
		return errors.New("a stored record has no format version")
	case stored[0] > formatVersion:
		return newerFormat(stored[0])
	}
	if err := (proto.UnmarshalOptions{Merge: true}).Unmarshal([]byte(stored[1:]), into); err != nil {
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

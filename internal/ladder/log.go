package ladder

import (
	"context"

	"google.golang.org/protobuf/proto"

	"github.com/skillserver/skillserver/internal/cache/record"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// logReadSize is how many entries are read at once, before it is known how many fit in the page.
const logReadSize = 100

// Log returns one page of a ladder's log, oldest first.
func (s *Service) Log(ctx context.Context, request *pb.ListLogRequest) (*pb.ListLogResponse, error) {
	page, err := parsePage(request, logPages)
	if err != nil {
		return nil, err
	}
	v, err := s.open(ctx, request.GetLadder())
	if err != nil {
		return nil, err
	}

	response, bytes := new(pb.ListLogResponse), 0
	for next := page.from + 1; next <= v.Head.GetSequence(); {
		var sequences []int64
		for ; next <= v.Head.GetSequence() && len(sequences) < min(logReadSize, page.size+1); next++ {
			sequences = append(sequences, next)
		}
		stored, err := v.Entries(ctx, sequences...)
		if err != nil {
			return nil, err
		}
		for i, sequence := range sequences {
			entry := logEntryOf(sequence, stored[i])
			bytes += proto.Size(entry)
			if n := len(response.Entries); n == page.size || n > 0 && bytes > maxPageBytes {
				response.NextPageToken = logPages.token(sequence - 1)
				return response, nil
			}
			response.Entries = append(response.Entries, entry)
		}
	}
	return response, nil
}

func logEntryOf(sequence int64, stored *record.Entry) *pb.LogEntry {
	entry := &pb.LogEntry{Sequence: sequence}
	switch step := stored.GetStep().(type) {
	case *record.Entry_Result:
		entry.Step = &pb.LogEntry_Result{Result: step.Result.GetResult()}
	case *record.Entry_Definition:
		entry.Step = &pb.LogEntry_Definition{Definition: step.Definition.GetLadder()}
	case *record.Entry_SetPlayers:
		set := &pb.SetPlayersRequest{RequestId: step.SetPlayers.GetRequestId(), Players: step.SetPlayers.GetPlayers()}
		entry.Step = &pb.LogEntry_SetPlayers{SetPlayers: set}
	}
	return entry
}

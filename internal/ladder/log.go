package ladder

import (
	"context"
	"fmt"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/fault"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// logReadSize is how many entries are read at once, before it is known how many fit in the page.
const logReadSize = 100

// Log returns one page of a ladder's log, oldest first.
func (s *Service) Log(ctx context.Context, request *pb.ListLogRequest) (*pb.ListLogResponse, error) {
	v, err := s.open(ctx, request.GetLadder())
	if err != nil {
		return nil, err
	}
	// Pages of two generations would not make one log.
	pages := listing(fmt.Sprintf("%s%d.", logPages, v.Head.GetGeneration()))
	if token := request.GetPageToken(); strings.HasPrefix(token, string(logPages)) && !strings.HasPrefix(token, string(pages)) {
		return nil, fault.LadderBusy.Errorf("the ladder has been corrected or rebuilt since the page before; start again")
	}
	page, err := parsePage(request, pages)
	if err != nil {
		return nil, err
	}

	trimmed := v.Head.GetCheckpoint().GetSequence()
	if page.from != 0 && page.from < trimmed {
		return nil, fault.LogTrimmed.Errorf("retention has dropped the entries that follow this page token")
	}

	response, bytes := new(pb.ListLogResponse), 0
	for read := max(page.from, trimmed); read < v.Head.GetSequence(); {
		stretch, err := v.Stretch(ctx, read, min(read+int64(min(logReadSize, page.size+1)), v.Head.GetSequence()))
		if err != nil {
			return nil, err
		}
		for _, stored := range stretch {
			entry := logEntryOf(stored.Sequence, stored.Entry)
			bytes += proto.Size(entry)
			if n := len(response.Entries); n == page.size || n > 0 && bytes > maxPageBytes {
				response.NextPageToken = pages.token(read)
				return response, nil
			}
			response.Entries, read = append(response.Entries, entry), stored.Sequence
		}
	}
	return response, nil
}

func logEntryOf(sequence int64, stored *record.Entry) *pb.LogEntry {
	entry := &pb.LogEntry{Sequence: sequence}
	switch step := stored.GetStep().(type) {
	case *record.Entry_Result:
		entry.Step, entry.Voided = &pb.LogEntry_Result{Result: step.Result.GetResult()}, step.Result.GetVoided()
	case *record.Entry_Season:
		entry.Step = &pb.LogEntry_Season{Season: step.Season}
	case *record.Entry_Period:
		entry.Step = &pb.LogEntry_Period{Period: step.Period}
	case *record.Entry_Definition:
		entry.Step = &pb.LogEntry_Definition{Definition: step.Definition.GetLadder()}
	case *record.Entry_SetPlayers:
		set := &pb.SetPlayersRequest{RequestId: step.SetPlayers.GetRequestId(), Players: step.SetPlayers.GetPlayers()}
		entry.Step = &pb.LogEntry_SetPlayers{SetPlayers: set}
	}
	return entry
}

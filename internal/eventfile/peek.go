package eventfile

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/skillserver/skillserver/internal/engagement"
	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/game"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// The columns of the PEEK data set. The first three name the content, which no classifier needs.
const (
	timeColumn    = 3
	learnerColumn = 4
	topicsColumn  = 5 // the first of five pairs of topic and depth
	labelColumn   = 15
	peekColumns   = 16
)

// padding is the topic of a pair that is not used.
const padding = -1

func parsePEEK(line []byte) (Entry, error) {
	cells := strings.Split(string(line), ",")
	if len(cells) != peekColumns {
		return Entry{}, fmt.Errorf("has %d columns, and the PEEK layout has %d", len(cells), peekColumns)
	}
	var numbers [peekColumns]float64
	for i := timeColumn; i < peekColumns; i++ {
		if cells[i] = strings.Trim(cells[i], ` "`); i == learnerColumn {
			continue
		}
		number, err := strconv.ParseFloat(cells[i], 64)
		if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
			return Entry{}, fmt.Errorf("column %d: %.40q is not a number", i+1, cells[i])
		}
		numbers[i] = number
	}
	label := numbers[labelColumn]
	if label != 0 && label != 1 {
		return Entry{}, fault.Invalid("label", "must be 0 or 1, not %v", label)
	}

	topics := make(map[string]*pb.TopicDepth)
	for i := topicsColumn; i < labelColumn; i += 2 {
		if numbers[i] != padding {
			topics[strconv.FormatFloat(numbers[i], 'f', -1, 64)] = &pb.TopicDepth{Mean: numbers[i+1]}
		}
	}
	content, err := engagement.ContentOf(topics)
	seconds, fraction := math.Modf(numbers[timeColumn])
	at := time.Unix(int64(seconds), int64(fraction*float64(time.Second)))
	return Entry{PlayerID: cells[learnerColumn], Event: engagement.Event{Content: content, At: at, Engaged: label == 1}},
		cmp.Or(game.CheckID("learner", cells[learnerColumn]), err)
}

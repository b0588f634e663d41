package matchfile_test

import (
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/google/go-cmp/cmp"
	"google.golang.org/protobuf/testing/protocmp"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/skillserver/skillserver/internal/matchfile"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const header = "match_id,time,team,player,rank,score,home\n"

var (
	matchDay = time.Date(2024, 3, 9, 0, 0, 0, 0, time.UTC)
	now      = matchDay.AddDate(0, 1, 0)
)

func readAll(file io.Reader) (matches []matchfile.Match, err error) {
	for match, err := range matchfile.Read(file, now) {
		if err != nil {
			return matches, err
		}
		matches = append(matches, match)
	}
	return matches, nil
}

func players(ids ...string) (list []*pb.Participant) {
	for _, id := range ids {
		list = append(list, &pb.Participant{Id: id})
	}
	return list
}

func TestRead(t *testing.T) {
	const plain = header +
		"m1,2024-03-09,red,ada,1,2.5,1\n" +
		"m1,2024-03-09,blue,\"bo, jr\",2,0,\n" +
		"m1,2024-03-09,red,çy,1,2.5,1\n" +
		"m2,,1,ada,,7,\n" +
		"m2,,2,çy,,9,0\n"
	want := []matchfile.Match{
		{Line: 2, Result: &pb.MatchResult{MatchId: "m1", PlayedAt: timestamppb.New(matchDay), Teams: []*pb.Team{
			{Players: players("ada", "çy"), Rank: new(int32(1)), Score: new(2.5), Home: true},
			{Players: players("bo, jr"), Rank: new(int32(2)), Score: new(0.0)},
		}}},
		{Line: 5, Result: &pb.MatchResult{MatchId: "m2", Teams: []*pb.Team{
			{Players: players("ada"), Score: new(7.0)},
			{Players: players("çy"), Score: new(9.0)},
		}}},
	}
	for name, file := range map[string]string{
		"plain":            plain,
		"BOM and CRLF":     "\uFEFF" + strings.NewReplacer("\n", "\r\n", "match_id", `"match_id"`).Replace(plain),
		"no final newline": strings.TrimSuffix(plain, "\n"),
		"other columns": "Player,map, HOME ,score,rank,team,time,match_id\n" +
			"ada,dust,1, 2.5,1,red,2024-03-09,m1\n" +
			"\"bo, jr\",dust,,0,2,blue,2024-03-09,m1\n" +
			"çy,dust,1,2.5,1,red,2024-03-09,m1\n" +
			"ada,dust,,7,,1,,m2\n" +
			"çy,dust,,9,,2,,m2\n",
	} {
		got, err := readAll(strings.NewReader(file))
		if diff := cmp.Diff(want, got, protocmp.Transform()); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", name, err, diff)
		}
	}
}

func TestTimes(t *testing.T) {
	for text, sinceMidnight := range map[string]time.Duration{
		"2024-03-09":                0,
		"2024-03-09T18:00:00Z":      18 * time.Hour,
		"2024-03-09T18:00:00+02:00": 16 * time.Hour,
		"2024-03-09 18:00:00+02:00": 16 * time.Hour,
		"2024-03-09T18:00:00":       18 * time.Hour,
		"2024-03-09 00:00:01.5":     1500 * time.Millisecond,
	} {
		got, err := readAll(strings.NewReader(header + "m," + text + ",1,ada,1,,\nm," + text + ",2,bo,2,,\n"))
		if err != nil || !got[0].Result.GetPlayedAt().AsTime().Equal(matchDay.Add(sinceMidnight)) {
			t.Errorf("%s: got %v, %v", text, got, err)
		}
	}
}

func TestFaultsGiveLineAndCause(t *testing.T) {
	const start = header + "m,,1,ada,1,3,\n"
	for _, test := range []struct{ file, want string }{
		{"", "line 1: the file is empty"},
		{"match_id,team,rank\n", "line 1: no column is named player"},
		{"match_id,team,player\n", "line 1: no column is named rank or score"},
		{"match_id,team,player,rank,Rank\n", "line 1: two columns are named rank"},
		{start + "m,,2,bo\n", "line 3: the header has 7 columns and this row has 4"},
		{start + "m,,2,\"bo,2,0,\nm,,3,cy,3,0,\n", `line 3: extraneous or missing "`},
		{start + "\n,,2,bo,2,0,\n", "line 4: match_id: is required"},
		{start + "m,,,bo,2,0,\n", "line 3: team: is required"},
		{start + "m,,2,b\xf6,2,0,\n", "line 3: player: is not UTF-8"},
		{start + "m,9/3/24,2,bo,2,0,\n", `line 3: time: "9/3/24"`},
		{start + "m,,2,bo,1.5,0,\n", `line 3: rank: "1.5"`},
		{start + "m,,2,bo,2,nil,\n", `line 3: score: "nil"`},
		{start + "m,,2,bo,2,NaN,\n", "line 3: score: must be a finite number"},
		{start + "m,,2,bo,2,0,away\n", `line 3: home: "away"`},
		{start + "m,,2,ada,2,0,\n", `line 3: player: "ada" is already in match "m", on line 2`},
		{start + "m,2024-03-09,2,bo,2,0,\n", `line 3: time: match "m" has a different one on line 2`},
		{start + "m,,1,bo,2,3,\n", `line 3: rank: team "1" has a different one on line 2`},
		{start + "m,,1,bo,1,,\n", `line 3: score: team "1" has a different one on line 2`},
		{start + "m,,1,bo,1,3,1\n", `line 3: home: team "1" has a different one on line 2`},
		{start + "n,,2,bo,2,0,\n", `line 2: match "m": teams: a match needs at least two teams`},
		{start + "m,,2,bo,,0,\n", `line 2: match "m": teams[1].rank: is missing`},
		{header + "m,2999-01-01,1,ada,1,,\nm,2999-01-01,2,bo,2,,\n", `line 2: match "m": played_at:`},
	} {
		got, err := readAll(strings.NewReader(test.file))
		if len(got) != 0 || err == nil || !strings.HasPrefix(err.Error(), test.want) {
			t.Errorf("%q: got %v and %v, want %s", test.file, got, err, test.want)
		}
	}
}

func TestFailedReadYieldsOnlyWholeMatches(t *testing.T) {
	errDisk := errors.New("the disk is gone")
	start := strings.NewReader(header + "m,,1,ada,1,,\nm,,2,bo,2,,\nn,,1,ada,1,,\nn,,2,bo,2,,\n")
	got, err := readAll(io.MultiReader(start, iotest.ErrReader(errDisk)))
	if len(got) != 1 || !errors.Is(err, errDisk) {
		t.Errorf("got %v and %v, want the first match and %v", got, err, errDisk)
	}
}

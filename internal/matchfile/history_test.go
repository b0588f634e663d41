package matchfile

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

func TestIDs(t *testing.T) {
	const twins = "date,winner,loser\n2024-03-09,ada,bo\n2024-03-09,ada,bo\n"
	const exported = "match_id,time,team,player,rank,score,home,weight,party_id,quit,role,age\n"
	for _, test := range []struct {
		file    string
		options Options
		want    string
	}{
		// Ladders hold these ids, so they must never change.
		{twins, Options{}, "m-9fb950c7a7794c24 m-9fb950c7a7794c24-2"},
		{twins + "2024-03-01,cy,bo\n", Options{}, "m-785ed47bb2eaa898 m-9fb950c7a7794c24 m-9fb950c7a7794c24-2"},
		{"id,winner,loser\n1,ada,bo\n1,bo,ada\n", Options{}, "1-36a5c3c78f 1-f9649f4b4b"},
		{"id,winner,loser\nfinal,ada,bo\n7412345678,ada,bo\n", Options{}, "final 7412345678"},
		{"id,winner,loser\n1,ada,bo\n", Options{KeepIDs: true, IDPrefix: "s2/"}, "s2/1"},
		{jsonResult("1", "2024-03-09") + jsonResult("1", "2024-03-09"), Options{}, "1"},
		{exported + "1,,1,ada,1\n1,,2,bo,2\n", Options{}, "1"},
	} {
		if got := strings.Join(ids(t, test.file, test.options), " "); got != test.want {
			t.Errorf("%q: got %s, want %s", test.file, got, test.want)
		}
	}
}

func TestPlayerDetails(t *testing.T) {
	all := results(t, open(t, "match_id,team,player,rank,weight,party_id,quit,role,age\ng,1,'=ada,1,0.5,p,1,'@tank,31\ng,2,bo,2\n", Options{}))
	for i, want := range []*pb.Participant{
		{Id: "=ada", Weight: new(0.5), PartyId: "p", Quit: true, Role: "@tank", Age: new(int32(31))},
		{Id: "bo"},
	} {
		if got := all[0].GetTeams()[i].GetPlayers()[0]; !proto.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func entries(t *testing.T, content string) []Entry {
	t.Helper()
	var all []Entry
	for entry, err := range open(t, content, Options{}).Entries() {
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, entry)
	}
	return all
}

func TestRatings(t *testing.T) {
	table, lines := "Position,Name,MMR,RD,Games\n", ""
	for i := range requestPlayers + 1 {
		table += fmt.Sprintf("%d,p%d,1500.5,80,7\n", i+1, i)
		lines += fmt.Sprintf(`{"id":"p%d","rating":{"mu":1500.5,"sigma":80},"games":7,"position":%d}`+"\n", i, i+1)
	}
	a, b := entries(t, table), entries(t, lines)
	if len(a) != 2 || len(b) != 2 || a[0].SetPlayers.GetRequestId() == a[1].SetPlayers.GetRequestId() {
		t.Fatalf("got %d and %d requests, want two with ids of their own", len(a), len(b))
	}
	want := &pb.Player{Id: "p1000", Rating: &pb.Rating{Mu: 1500.5, Sigma: 80}, Games: 7}
	if got := a[1].SetPlayers.GetPlayers()[0]; !proto.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if !proto.Equal(a[0].SetPlayers, b[0].SetPlayers) {
		t.Error("CSV and JSON Lines give different requests")
	}
}

func TestALogKeepsItsEntries(t *testing.T) {
	all := entries(t, `{"definition":{"model":"glicko2"}}`+"\n"+jsonResult("a", "2024-03-09")+
		`{"set_players":{"request_id":"r","players":[{"id":"ada","rating":{"mu":3}}]}}`)
	if len(all) != 3 || all[0].Definition.GetModel() != "glicko2" || all[1].Result.GetMatchId() != "a" ||
		all[1].Result.GetLadder() != "" || all[2].SetPlayers.GetRequestId() != "r" || all[2].Line != 3 {
		t.Errorf("got %v", all)
	}
}

func TestAFileTooLargeToSortInMemory(t *testing.T) {
	const matches = runCards + 100
	var file strings.Builder
	file.WriteString("match_id,time,player,rank\r\n")
	for _, n := range rand.New(rand.NewPCG(1, 2)).Perm(2 * matches) {
		fmt.Fprintf(&file, "g%d,%d,p%d,%d\r\n", n/2, 1_600_000_000+n/2, n, n%2)
	}
	scratch := t.TempDir()
	t.Setenv("TMPDIR", scratch)
	history := open(t, file.String(), Options{})
	all := results(t, history)
	for i, result := range all {
		if result.GetMatchId() != fmt.Sprint("g", i) || len(result.GetTeams()) != 2 {
			t.Fatalf("result %d is %v", i, result)
		}
	}
	if again := results(t, history); len(all) != matches || !proto.Equal(again[0], all[0]) {
		t.Errorf("got %d results, and then %v first", len(all), again[0])
	}
	if err := history.Close(); err != nil {
		t.Fatal(err)
	}
	if left, _ := os.ReadDir(scratch); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func TestStandardInput(t *testing.T) {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	defer func(saved *os.File) { os.Stdin = saved }(os.Stdin)
	os.Stdin = r
	fmt.Fprint(w, "date,winner,loser\n01/02/2024,a,b\n13/02/2024,a,b\n")
	_ = w.Close()
	history, err := Open(t.Context(), "-", Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer history.Close()
	if got := summary(results(t, history)); got != "02-01 a#1 b#2; 02-13 a#1 b#2" {
		t.Errorf("got %s", got)
	}
}

func TestOpenStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Open(ctx, writeSeason(t, []int{0}), Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestPublishersFiles(t *testing.T) {
	for name, want := range map[string]int{
		"2018-2019EPL20games.csv": 20, "results.csv": 1500, "atp_matches_doubles_2019.csv": 400, "data-2018-08-19-champs.csv": 30,
	} {
		content, err := os.ReadFile(filepath.Join("../../../shared/data/raw", name))
		if err != nil {
			t.Skipf("the real histories are absent: %v", err)
		}
		all := results(t, open(t, string(content), Options{}))
		inOrder := slices.IsSortedFunc(all, func(a, b *pb.MatchResult) int {
			return a.GetPlayedAt().AsTime().Compare(b.GetPlayedAt().AsTime())
		})
		if len(all) != want || !inOrder {
			t.Errorf("%s: %d results, want %d; in time order: %t", name, len(all), want, inOrder)
		}
	}
}

// FuzzOpen holds whatever is accepted to the promises that results checks.
func FuzzOpen(f *testing.F) {
	for _, shape := range shapes {
		f.Add(shape.file)
	}
	f.Add("player,mu,sigma,last_played_at\nada,\"1,5\",2,9 Mar 2024 6:30 pm\n")
	f.Fuzz(func(t *testing.T, content string) {
		if history, err := tryOpen(t, content, Options{SkipBad: true}); err == nil {
			results(t, history)
		}
	})
}

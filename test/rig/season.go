package rig

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/skillserver/skillserver/internal/sim"
)

// WriteSeason writes a history of 5v5 matches in the long form.
func WriteSeason(tb testing.TB, matches, players int) string {
	tb.Helper()
	file, err := os.Create(filepath.Join(tb.TempDir(), "season.csv"))
	if err != nil {
		tb.Fatal(err)
	}
	rows, population := bufio.NewWriter(file), sim.NewPopulation(players, 1)
	fmt.Fprintln(rows, "match_id,time,team,player,rank,score,home")
	for i := range matches {
		at, drawn := time.Unix(int64(1.5e9+60*i), 0).UTC().Format(time.RFC3339), population.Draw(10)
		ranks := population.Play([][]int{drawn[:5], drawn[5:]})
		for seat, player := range drawn {
			rank := ranks[seat/5]
			fmt.Fprintf(rows, "%d,%s,%d,player%06d,%d,%d,\n", i+1, at, seat/5+1, player, rank, 13-(rank-1)*(1+i%13))
		}
	}
	if err := errors.Join(rows.Flush(), file.Close()); err != nil {
		tb.Fatal(err)
	}
	return file.Name()
}

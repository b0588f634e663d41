package matchfile

import (
	"strings"
	"testing"
)

// TestHabits reads the ways in which people keep results, and checks what the reader says of them.
func TestHabits(t *testing.T) {
	const sides, views = "Team 1,Team 2,Result\n", "date,player,opponent,result\n"
	for _, test := range []struct {
		name, file, want, note string
		options                Options
	}{
		{name: "sets decide", file: "p1,p2,score\na,b,7-6 0-6 7-6\na,b,\"9-11, 11-2, 9-11\"\na,b,6-0 4-6 [8-10]\na,b,6-0 6-7(5)\n",
			want: "a#1=14 b#2=18; a#2=29 b#1=24; a#2=10 b#1=6; a#1=12 b#1=7"},
		{name: "unknown date title", file: "Datum,Time,Winner,Loser\n14.01.2024,18:00,a,b\n13.01.2024,19:00,b,a\n",
			want: "01-13T19:00 a#2 b#1; 01-14T18:00 a#1 b#2", note: `time="Datum"`},
		{name: "a player's date", file: "game,player,rank,since,Played\ng,a,1,2001-01-01,2024-03-09\ng,b,2,2002-01-01,2024-03-09\n", want: "03-09 a#1 b#2"},
		{name: "no time", file: "winner,loser,gate\na,b,45000\n", want: "a#1 b#2", note: "--column time="},
		{name: "two dates", file: "winner,loser,Set up,Done\na,b,2024-01-01,2024-01-02\n", want: "a#1 b#2", note: "--column 'time=Set up'"},
		{name: "time ignored", file: "winner,loser,Played\na,b,2024-01-01\n", options: columns("time="), want: "a#1 b#2"},
		{name: "rounded time", file: "date,winner,loser\n1.50421E+12,a,b\n", want: "08-31T20:06 a#1 b#2"},
		{name: "partial dates", file: "date,winner,loser\n2024.??.??,a,b\n2024.03.??,a,c\n????.??.??,a,d\n", want: "01-01 a#1 b#2; 03-01 a#1 c#2; a#1 d#2"},
		{name: "singles and doubles", file: sides + "a,b,W\nc,a,W\na & b,c & d,W\nb,d,W\nd,Trinidad & Tobago,W\n",
			want: "a#1 b#2; c#1 a#2; a+b#1 c+d#2; b#1 d#2; d#1 Trinidad & Tobago#2", note: "--player-separator '&'"},
		{name: "countries", file: sides + "S and M,S,W\nM,T and U,W\nA and B,S,W\n", want: "S and M#1 S#2; M#1 T and U#2; A and B#1 S#2", note: "one name"},
		{name: "both sides, twice", file: views + "2024-01-01,a,b,W\n2024-01-01,a,b,W\n2024-01-01,b,a,L\n2024-01-01,b,a,L\n2024-01-02,a,c,D\n",
			want: "01-01 a#1 b#2; 01-01 a#1 b#2; 01-02 a#1 c#1", note: "2 left out"},
		{name: "a rematch", file: views + "2024-01-01,a,b,W\n2024-01-01,b,a,L\n2024-01-02,a,c,W\n2024-01-03,a,c,W\n",
			want: "01-01 a#1 b#2; 01-01 b#2 a#1; 01-02 a#1 c#2; 01-03 a#1 c#2", note: "rematches"},
		{name: "did not finish", file: "game,player,place,score\n1,a,DNF,\n2,a,1,3\n2,b,Ret,1\n1,b,1,70\n1,c,2,72\n1,d,dsq,DSQ\n",
			want: "a#3 b#1 c#2 d#3; a#1=3 b#2=1"},
		{name: "scores of one title", file: "Visitor,PTS,Home,PTS\nv,107,h,119\n", want: "h#1=119@ v#2=107"},
		{name: "columns by number", file: "home,away,n,n\nh,v,1,2\n", options: columns("home_score=4", "away_score=3"), want: "h#1=2@ v#2=1"},
		{name: "crowd with a winner", file: "Player 1,Player 2,Player 3,Player 4,Winner\na,b,c,d,b\na,b,c,,c\n", want: "a#2 b#1 c#2 d#2; a#2 b#2 c#1"},
		{name: "crowd with scores", file: "p1,score1,p2,score2,p3,score3\na,10,b,5,c,30\n", want: "a=10 b=5 c=30"},
		{name: "crowd with both", file: "p1,score1,p2,score2,p3,score3,winner\na,10,b,5,c,30,c\na,10,b,5,c,30,b\n",
			want: "a#2=10 b#3=5 c#1=30; a#2=10 b#1=5 c#3=30"},
		{name: "four in two teams", file: "p1,p2,p3,p4,winner\na,b,c,d,2\n",
			options: columns("team1_player1=p1", "team1_player2=p2", "team2_player1=p3", "team2_player2=p4"), want: "a+b#2 c+d#1"},
		{name: "podium", file: "1st,2nd,3rd,4th\nb,c,a,\n", want: "a#3 b#1 c#2"},
		{name: "players' own scores", file: "match_id,team,player,score,result\n1,r,a,12,win\n1,r,b,8,win\n1,s,c,9,loss\n2,r,a,1,loss\n2,s,c,2,win\n",
			want: "a+b#1 c#2; a#2 c#1", note: "differs between team-mates"},
	} {
		t.Run(test.name, func(t *testing.T) {
			history := open(t, test.file, test.options)
			if got := summary(results(t, history)); got != test.want {
				t.Errorf("got  %s\nwant %s", got, test.want)
			}
			if notes := strings.Join(history.Notes(), "\n"); !strings.Contains(notes, test.note) {
				t.Errorf("the notes lack %q:\n%s", test.note, notes)
			}
		})
	}
}

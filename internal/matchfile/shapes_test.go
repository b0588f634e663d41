package matchfile

import (
	"strings"
	"testing"
)

const long = "match_id,time,team,player,rank,score,home\n"

func columns(pairs ...string) Options {
	options := Options{Columns: make(map[string]string)}
	for _, pair := range pairs {
		name, title, _ := strings.Cut(pair, "=")
		options.Columns[name] = title
	}
	return options
}

var shapes = []struct {
	name, file, want string
	options          Options
}{
	{name: "long form", file: long + "1,2024-03-09,1,ada,1,3,1\n1,2024-03-09,2,cy,2,0,\n1,2024-03-09,1,bo,1,3,1\n",
		want: "03-09 ada+bo#1=3@ cy#2=0"},
	{name: "scattered rows", file: long + "2,2024-03-09,1,ada,2\n3,2024-03-01,1,ada,1\n1,2024-03-09,1,ada,1\n1,2024-03-09,2,bo,2\n2,2024-03-09,2,cy,1\n3,2024-03-01,2,di,1\n",
		want: "03-01 ada#1 di#1; 03-09 ada#1 bo#2; 03-09 ada#2 cy#1"},
	{name: "no times", file: "Game,Name,Place\n9,ada,1st\n9,bo,2nd\n9,cy,T2\n2,bo,1\n2,ada,2.0\n", want: "ada#1 bo#2 cy#2; bo#1 ada#2"},
	{name: "time on the first row only", file: long + "1,2024-03-09,1,ada,1\n1,,2,bo,2\n", want: "03-09 ada#1 bo#2"},
	{name: "wins beside a tier", file: "Match ID,Team,Player,Win?,Rank\na,x,ada,L,Gold\na,y,bo,W,Iron\n", want: "ada#2 bo#1"},
	{name: "lap times are not a clock", file: "race,date,driver,pos,time\na,2024-03-09,ada,1,1:31\na,2024-03-09,bo,2,1:32\n", want: "03-09 ada#1 bo#2"},
	{name: "date as the id", file: "date,player,score\n2024-03-09,ada,1\n2024-03-09,bo,2\n", options: columns("match_id=date"), want: "03-09 ada=1 bo=2"},
	{name: "ignored column", file: long + "1,,1,ada,1,9\n1,,1,bo,1,4\n1,,2,cy,2,5\n", options: columns("score="), want: "ada+bo#1 cy#2"},
	{name: "two files joined", file: long + "1,2024-03-09,1,ada,1\n1,2024-03-09,2,bo,2\n" + long + "1,2024-03-10,1,ada,2\n1,2024-03-10,2,bo,1\n",
		want: "03-09 ada#1 bo#2; 03-10 ada#2 bo#1"},
	{name: "home and away", file: "date,home_team,away_team,home_score,away_score,neutral\n2024-03-09,A & B,C,0,0,FALSE\n2024-03-08,C,D,1,2,TRUE\n",
		want: "03-08 C#2=1 D#1=2; 03-09 A & B#1=0@ C#1=0"},
	{name: "date and time apart", file: "Date,Time,HomeTeam,AwayTeam,FTR\n09/03/24,15:00,X,Y,A\n19/03/24,20:15,X,Y,D\n",
		want: "03-09T15:00 X#2@ Y#1; 03-19T20:15 X#1@ Y#1"},
	{name: "winner first", file: "winner,loser,score\nzed,ada,6-4 6-7(5) [10-8]\nada,zed,1-3\nada,bo,6-1 RET\n",
		want: "ada#2=11 zed#1=12; ada#1=3 zed#2=1; ada#1 bo#2"},
	{name: "rounds", file: "tourney_date,winner_id,winner_name,loser_id,loser_name,round\n20240309,1,a,2.0,b,F\n20240309,1,a,3,c,SF\n20240309,1,a,4,d,R16\n20240309,1,a,5,e,R32\n",
		want: "03-09 1#1 5#2; 03-09 1#1 4#2; 03-09 1#1 3#2; 03-09 1#1 2#2"},
	{name: "a column a player", file: "team1_player1,team1_player2,team2_player1,team2_player2,score1,score2\nada,bo,cy,,10,8\n", want: "ada+bo#1=10 cy#2=8"},
	{name: "a cell a side", file: "Team A,Team B,Winner\n\"ada, bo\",\"cy, di\",B\n", want: "ada+bo#2 cy+di#1"},
	{name: "cells kept whole", file: "team1,team2,result\na/b,c/d,2:1\n", options: Options{PlayerSeparator: "none"}, want: "a/b#1=2 c/d#2=1"},
	{name: "named winner", file: "player1,player2,winner\nada,bo,bo\nada,bo,draw\n", want: "ada#2 bo#1; ada#1 bo#1"},
	{name: "chess", file: "White,Black,Result\n\"Li, A\",\"Ng, B\",0-1\nc,d,1/2-1/2\n", want: "Li, A#2@ Ng, B#1; c#1@ d#1"},
	{name: "0 as a draw", file: "p1,p2,result\na,b,0\na,b,2\n", want: "a#1 b#1; a#2 b#1"},
	{name: "0 as a loss", file: "p1,p2,result\na,b,0\na,b,0.5\n", want: "a#2 b#1; a#1 b#1"},
	{name: "both views of a match", file: "id,player,opponent,result\ng,ada,bo,W\ng,bo,ada,L\n", want: "ada#1 bo#2"},
	{name: "mapped", file: "Heim;Gast;Tore;Gegentore\nX;Y;1,5;1.000\n", options: columns("home=Heim", "away=gast", "home_score=Tore", "away_score=Gegentore"),
		want: "X#2=1.5@ Y#1=1000"},
	{name: "JSON Lines", file: jsonResult("b", "2024-03-10") + jsonResult("a", "2024-03-09"), want: "03-09 ada#1 bo#2; 03-10 ada#1 bo#2"},
	{name: "loose JSON", file: `{"match_id":7,"played_at":"2024-03-09 19:30+0100","teams":[{"players":[{"id":1}],"rank":1},{"players":[{"id":2}],"rank":2}]}`,
		want: "03-09T18:30 1#1 2#2"},
	{name: "a ladder's log", file: jsonResult("b", "2024-03-10") + jsonResult("a", "2024-03-09") + `{"definition":{"model":"glicko2"}}`,
		want: "03-10 ada#1 bo#2; 03-09 ada#1 bo#2"},
}

func jsonResult(id, day string) string {
	return `{"ladder":"x","match_id":"` + id + `","played_at":"` + day +
		`T00:00:00Z","teams":[{"players":[{"id":"ada"}],"rank":1},{"players":[{"id":"bo"}],"rank":2}]}` + "\n"
}

func TestShapes(t *testing.T) {
	for _, test := range shapes {
		t.Run(test.name, func(t *testing.T) {
			if got := summary(results(t, open(t, test.file, test.options))); got != test.want {
				t.Errorf("got  %s\nwant %s", got, test.want)
			}
		})
	}
}

func TestRefusals(t *testing.T) {
	const wide = "date,home,away,home_score,away_score\n"
	for _, test := range []struct {
		file, want string
		options    Options
	}{
		{file: "\n", want: "is empty"},
		{file: "PK\x03\x04", want: "workbook"},
		{file: "[\n{}\n]", want: "not JSON Lines"},
		{file: "Title\nwho,what\n", want: `line 2: the columns "who, what"`},
		{file: "winner,loser,winner\n", want: "two columns"},
		{file: "player1,player2,player3,score1,score2\n", want: "third side"},
		{file: "Player 1,Player 2,Player 3,Score 1,Score 2\n", want: "--column 'team1_player2=Player 3'"},
		{file: "winner,loser\n", want: "no rows"},
		{file: "p1,p2,p3,winner\na,b,c,z\n", want: "none of the players"},
		{file: wide, options: columns("home=Hosts"), want: `no column is named "Hosts"`},
		{file: "winner,loser,x\n", options: columns("weight=x"), want: `no use for "weight"`},
		{file: wide, options: Options{DateOrder: "dym"}, want: "--date-order"},
		{file: wide + "01/02/2024,a,b,1,0\n", options: Options{SkipBad: true}, want: "--date-order dmy"},
		{file: wide + "2024-01-02,a,b,\"1,234\",0\n", options: Options{SkipBad: true}, want: "--decimal"},
		{file: "team1,team2,winner\na,b,0\n", want: "either side"},
		{file: wide + "13/02/2024,a,b,1,0\n02/13/2024,a,b,1,0\n", want: "line 3: date"},
		{file: wide + "2999-01-01,a,b,1,0\n", want: "in the future"},
		{file: wide + "2024-01-02,a,b,1,NA\n", want: "line 2: away_score"},
		{file: wide + "2024-01-02,a,b,1,5,0\n", want: "this row has 6"},
		{file: wide + "2024-01-02,a,a,1,0\n", want: "already in this match"},
		{file: wide + "2024-01-02,\"a,b,1,0\n\n", want: "line 2: a quote"},
		{file: long + "1,,1,a,1\n1,,1,b,2\n", want: `line 3: team "1" has a different rank on line 2`},
		{file: long + "1,2024-01-02,1,a,1\n1,2024-01-03,2,b,2\n", want: "different time on line 2"},
		{file: long + "1,,1,a,1,3\n1,,2,b,2,\n", want: "score: is missing"},
		{file: long + "1,,1,a,1\n", want: "at least two teams"},
		{file: "id,winner,loser\ng,a,b\ng,a,c\n", want: `line 3: id "g" belongs to another match, on line 2`},
		{file: jsonResult("a", "2024-03-09") + `{"teems":[]}`, want: `line 2: not a MatchResult: unknown field "teems"`},
		{file: "player,elo\na,1\na,2\n", want: "line 3: player"},
		{file: "player,elo\na,10\nb,20\nTotal,30\n", want: "line 4: is the sum"},
	} {
		if _, err := tryOpen(t, test.file, test.options); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%q: got %v, want an error with %q", test.file, err, test.want)
		}
	}
}

func TestABadRowSpoilsItsWholeMatch(t *testing.T) {
	history := open(t, long+
		"1,,1,a,1\n1,,2,b,2\n"+ // spoilt from afar
		"2,,1,c,1\n2,,2,d,2\n"+
		"1,,2,e,second\n"+
		"3,2024-01-02,1,a,1\n3,2024-01-02,2,b,2\n,2024-01-02,2,c,2\n", Options{SkipBad: true})
	if got := summary(results(t, history)); got != "c#1 d#2" {
		t.Errorf("kept %s", got)
	}
	if faults := history.Faults(); history.Skipped() != 2 || faults[0].Line != 6 || faults[1].Line != 9 {
		t.Errorf("skipped %d: %v", history.Skipped(), faults)
	}
}

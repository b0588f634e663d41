package skill_test

import (
	"fmt"
	"log"

	"github.com/skillserver/skillserver/internal/skill"
)

// A newcomer beats an established player.
func Example() {
	model, err := skill.New("trueskill", map[string]float64{"draw_probability": 0.1})
	if err != nil {
		log.Fatal(err)
	}
	newcomer := skill.Player{Career: skill.Debut(model.Newcomer(nil)), Weight: 1}
	veteran := skill.Player{Career: skill.Debut(skill.Rating{Mu: 30, Sigma: 1.2}), Weight: 1}
	match := skill.Match{Teams: []skill.Team{
		{Players: []skill.Player{newcomer}, Rank: 1},
		{Players: []skill.Player{veteran}, Rank: 2},
	}}
	fmt.Printf("the newcomer's chance: %.2f\n", model.Predict(nil, match).Win[0])

	var update skill.Update
	if err := model.Rate(nil, match, &update); err != nil {
		log.Fatal(err)
	}
	for _, rating := range update.Ratings {
		fmt.Printf("%.2f ± %.2f\n", rating.Mu, rating.Sigma)
	}
	// Output:
	// the newcomer's chance: 0.31
	// 33.00 ± 5.97
	// 29.83 ± 1.20
}

func ExampleRankByScore() {
	teams := []skill.Team{{Score: 5}, {Score: 10}, {Score: -1}, {Score: 5}}
	skill.RankByScore(teams)
	fmt.Println(teams[0].Rank, teams[1].Rank, teams[2].Rank, teams[3].Rank)
	// Output: 2 1 4 2
}

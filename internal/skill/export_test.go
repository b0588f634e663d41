package skill

// AdaptiveIdeas names each thing that the adaptive model learns and that the real histories can show.
var AdaptiveIdeas = map[string][]constant{
	"initial_sigma":  {newcomerSigma},
	"drift":          {matchDrift, dailyDrift},
	"score_weight":   {scoreWeight},
	"entry":          {entryGap},
	"growth":         {growth},
	"home_advantage": {homeEdge},
	"rust":           {rust},
	"form":           {form},
	"sharpness":      {sharpness},
}

// WithoutIdea runs f while some constants stay at their first guesses.
func WithoutIdea(idea []constant, f func()) {
	saved := priors
	defer func() { priors = saved }()
	for _, c := range idea {
		priors[c].doubt = 0
	}
	f()
}

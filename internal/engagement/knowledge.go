package engagement

// knowledge expects a player to engage with content that they have the skill for.
type knowledge struct {
	contest
	positiveOnly bool
}

func (k *knowledge) Predict(l *Learner, content Content) Prediction {
	return k.chanceToWin(l.Skills, content)
}

func (k *knowledge) Fit(l *Learner, event Event) {
	if event.Engaged || !k.positiveOnly {
		k.play(&l.Skills, event, winIf(event.Engaged), k.drawChance(l))
	}
	l.count(event)
}

package engagement

import (
	"cmp"
	"slices"
	"strings"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/skillserver/skillserver/internal/fault"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// The models.
const (
	Knowledge = "knowledge"
	Novelty   = "novelty"
	Interest  = "interest"
	INK       = "ink"
)

// Models returns the name of every model.
func Models() []string { return []string{Knowledge, Novelty, Interest, INK} }

// The values of draw_proba_type.
const dynamic, static = "dynamic", "static"

// New returns a classifier, or names the field at fault. Unset parameters take their defaults.
func New(model string, params *pb.ClassifierParams) (Classifier, error) {
	p, err := Complete(model, params)
	if err != nil {
		return nil, err
	}
	switch model {
	case Knowledge:
		return &knowledge{newContest(p), p.GetPositiveOnly()}, nil
	case Novelty:
		return newNovelty(p), nil
	case Interest:
		return newInterest(p), nil
	default:
		return &ink{
			novelty: newNovelty(p.GetNovelty()), interest: newInterest(p.GetInterest()), prior: weightsOf(p.GetWeights()),
			threshold: p.GetThreshold(), tau: p.GetTau(), greedy: p.GetGreedy(),
		}, nil
	}
}

func newContest(p *pb.ClassifierParams) contest {
	return contest{
		threshold: p.GetThreshold(), prior: Gaussian{p.GetInitSkill(), p.GetDefVar()}, beta: p.GetBeta(), tau: p.GetTau(),
		drawFactor: p.GetDrawProbaFactor(), staticRate: p.DrawProbaStatic,
	}
}

func newNovelty(p *pb.ClassifierParams) *novelty { return &novelty{newContest(p), p.GetPositiveOnly()} }

func newInterest(p *pb.ClassifierParams) *interest {
	c := newContest(p)
	c.unitDepths = true
	return &interest{c, decays[p.GetDecayFuncType()], p.GetDecayFuncFactor()}
}

// Complete checks a model's parameters, and returns a copy with the defaults filled in.
func Complete(model string, params *pb.ClassifierParams) (*pb.ClassifierParams, error) {
	if !slices.Contains(Models(), model) {
		return nil, fault.Invalid("model", "must be one of %s, not %.40q", strings.Join(Models(), ", "), model)
	}
	complete := defaults(model)
	proto.Merge(complete, params)
	if err := check(model, complete); err != nil {
		return nil, fault.Within(err, "params")
	}
	return complete, nil
}

// defaults has every parameter that a model takes, but for draw_proba_static, which has none.
func defaults(model string) *pb.ClassifierParams {
	p := &pb.ClassifierParams{Threshold: new(0.5), Tau: new(0.0)}
	if model == INK {
		p.Greedy, p.Weights = new(false), (&Weights{{0.5, 0.5}, {0.5, 0.5}, {0, 0.5}}).proto()
		p.Novelty, p.Interest = defaults(Novelty), defaults(Interest)
		return p
	}
	p.InitSkill, p.DefVar, p.Beta, p.PositiveOnly = new(0.0), new(0.5), new(0.0), new(model == Knowledge)
	p.DrawProbaType, p.DrawProbaFactor = new(dynamic), new(0.1)
	switch model {
	case Novelty:
		p.Beta = new(0.35)
	case Interest:
		p.DecayFuncType, p.DecayFuncFactor = new("short"), new(0.0)
	}
	return p
}

func check(model string, p *pb.ClassifierParams) error {
	err := cmp.Or(checkUsed(model, p), checkRange("threshold", p.GetThreshold(), 0, 1), checkRange("tau", p.GetTau(), 0, greatest))
	if model == INK {
		weights := weightsOf(p.GetWeights())
		return cmp.Or(err,
			within("weights.novelty", weights[0].check()),
			within("weights.interest", weights[1].check()),
			within("weights.bias", weights[2].check()),
			within(Novelty, check(Novelty, p.GetNovelty())),
			within(Interest, check(Interest, p.GetInterest())),
		)
	}
	return cmp.Or(err,
		checkRange("init_skill", p.GetInitSkill(), -greatest, greatest),
		checkRange("def_var", p.GetDefVar(), leastVariance, greatest),
		checkRange("beta", p.GetBeta(), 0, greatest),
		checkRange("decay_func_factor", p.GetDecayFuncFactor(), 0, greatest),
		checkDraws(p),
		checkSuited(model, p),
	)
}

// checkUsed refuses a parameter that would have no effect on a model.
func checkUsed(model string, p *pb.ClassifierParams) error {
	used := defaults(model)
	used.DrawProbaStatic = used.DrawProbaFactor // a model takes both or neither
	var unused []protoreflect.Name
	for field := range p.ProtoReflect().Range {
		if !used.ProtoReflect().Has(field) {
			unused = append(unused, field.Name())
		}
	}
	if len(unused) > 0 {
		return fault.Invalid(string(slices.Min(unused)), "is not a parameter of %s", model)
	}
	return nil
}

func checkDraws(p *pb.ClassifierParams) error {
	rate := mostRate
	switch kind := p.GetDrawProbaType(); {
	case kind != dynamic && kind != static:
		return fault.Invalid("draw_proba_type", "must be %s or %s, not %.40q", dynamic, static, kind)
	case (kind == static) != (p.DrawProbaStatic != nil):
		return fault.Invalid("draw_proba_static", "must be set if draw_proba_type is %s, and only then", static)
	case kind == static:
		rate = p.GetDrawProbaStatic()
	}
	if err := cmp.Or(checkRange("draw_proba_static", rate, 0, 1), checkRange("draw_proba_factor", p.GetDrawProbaFactor(), 0, greatest)); err != nil {
		return err
	}
	if chance := rate * p.GetDrawProbaFactor(); chance >= 1 {
		return fault.Invalid("draw_proba_factor", "lets the chance of a draw reach %.3g; it must stay below 1", chance)
	}
	return nil
}

// checkSuited has the rules that hold for one model only.
func checkSuited(model string, p *pb.ClassifierParams) error {
	const needsDraws = "must be above 0 for novelty, to which engagement is a draw"
	switch {
	case model == Novelty && p.GetBeta() == 0:
		return fault.Invalid("beta", needsDraws)
	case model == Novelty && p.GetDrawProbaFactor() == 0:
		return fault.Invalid("draw_proba_factor", needsDraws)
	case model == Novelty && p.DrawProbaStatic != nil && p.GetDrawProbaStatic() == 0:
		return fault.Invalid("draw_proba_static", needsDraws)
	case model == Interest && p.GetPositiveOnly():
		return fault.Invalid("positive_only", "must be false for interest, which learns from every event")
	case model == Interest && decays[p.GetDecayFuncType()] == nil:
		return fault.Invalid("decay_func_type", "must be short or long, not %.40q", p.GetDecayFuncType())
	}
	return nil
}

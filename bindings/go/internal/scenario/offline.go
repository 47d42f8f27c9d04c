package main

import (
	"context"
	"fmt"

	"requite"
)

func (p *player) playOffline(call string) error {
	switch call {
	case "solve":
		oracle := must(requite.NewOracle(requite.CPUBest))
		defer oracle.Close()
		var best requite.Assortment
		problem := requite.Problem{
			Limit: p.limit(), MinLength: p.limit(), Outside: p.real(), Weights: p.reals(), Rewards: p.reals(),
		}
		problem.OutsideZero = problem.Outside == 0
		err := oracle.Solve(problem, &best)
		p.put(best.Value)
		for _, position := range best.Positions {
			p.put(position)
		}
		return err
	case "market":
		market, err := requite.NewMarket(requite.Pairs{
			Customers: p.wholes(), Suppliers: p.wholes(), CustomerWeights: p.reals(), SupplierWeights: p.reals(),
		})
		return replace(&p.market, market, err)
	case "generate":
		market, err := requite.GenerateMarket(requite.Generator{
			Tastes: requite.Tastes(p.whole()), Customers: p.count(), Suppliers: p.count(), Seed: p.whole(),
			Models: p.limit(), Crowding: p.double(),
		})
		return replace(&p.market, market, err)
	case "market.describe":
		info, err := p.market.Describe()
		p.put(info.Customers, info.Suppliers, info.Pairs)
		return err
	case "market.side":
		return p.market.ConfigureSide(p.side(), p.marketSettings())
	case "market.configure":
		return p.market.Configure(p.agent(), p.marketSettings())
	case "market.seats":
		side, id := p.side(), maybe(p.word(), parseWhole)
		if id == nil {
			return p.market.ConfigureSide(side, p.seats())
		}
		return p.market.Configure(requite.Agent{Side: side, ID: *id}, p.seats())
	case "market.picks":
		return p.market.SetPicks(p.side(), p.picks(), p.reals())
	case "market.values":
		return p.market.SetValues(p.wholes(), p.wholes(), p.reals())
	case "market.row":
		row, err := p.market.Row(p.agent())
		p.put(row.Limit, row.Outside)
		for i, id := range row.Arrival.Candidates {
			p.put(id, row.Arrival.Weights[i], row.Arrival.WeightsBack[i])
		}
		return err
	}
	return p.analyse(context.Background(), call)
}

func (p *player) marketSettings() requite.Settings {
	return requite.Settings{Limit: maybe(p.word(), parseLimit), Outside: maybe(p.word(), parseReal)}
}

func (p *player) analyse(ctx context.Context, call string) error {
	switch call {
	case "market.plan":
		plan, value, err := p.market.Plan(ctx, p.word(), requite.PlanOptions{First: p.side(), Seed: p.whole()})
		p.put(value.Matches, value.First, value.Guarantee.Share)
		return replace(&p.plan, plan, err)
	case "plan.assortment":
		shown, err := p.plan.Assortment(p.agent())
		return putAll(p, shown, err)
	case "plan.value":
		value, err := p.plan.Value(ctx, p.market, 0)
		p.put(value.Matches)
		return err
	case "market.simulate", "market.worth":
		estimate, err := p.market.Simulate(ctx, p.word(), requite.Scenario{First: p.side(), Seed: p.whole()}, p.count())
		if call == "market.worth" {
			p.put(estimate.Value, estimate.ValueStdError)
		} else {
			p.put(estimate.Matches, estimate.StdError, estimate.First)
		}
		return err
	case "market.bound":
		bound, err := p.market.Bound(ctx, p.word(), p.side(), requite.BoundOptions{})
		p.put(bound.Matches, bound.Status == requite.BoundConverged, bound.First, bound.Class)
		return err
	}
	return fmt.Errorf("the call %q is unknown", call)
}

package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"

	"requite"
	"requite/replica"
)

const mostBodyBytes = 8 << 20

var errBadRequest = errors.New("bad request")

type object = map[string]any

// who is the part of a body that names an agent: one of the two fields.
type who struct {
	Customer *uint64 `json:"customer"`
	Supplier *uint64 `json:"supplier"`
}

func (w who) agent() (requite.Agent, error) {
	switch {
	case w.Customer != nil && w.Supplier == nil:
		return requite.Customer(*w.Customer), nil
	case w.Supplier != nil && w.Customer == nil:
		return requite.Supplier(*w.Supplier), nil
	}
	return requite.Agent{}, fmt.Errorf(`%w: give either "customer" or "supplier"`, errBadRequest)
}

type offerBody struct {
	who
	Candidates  []uint64  `json:"candidates"`
	Weights     []float32 `json:"weights"`
	WeightsBack []float32 `json:"weights_back"`
}

// A ticket travels as text, because JavaScript's numbers cannot hold one.
type ticketBody struct {
	Ticket requite.Ticket `json:"ticket,string"`
}

type choiceBody struct {
	ticketBody
	Chosen *uint64 `json:"chosen"`
}

func routes(market market) http.Handler {
	mux := http.NewServeMux()
	post(mux, "/offer", func(_ context.Context, body offerBody) (object, error) {
		agent, err := body.agent()
		if err != nil {
			return nil, err
		}
		var offer requite.Offer
		err = market.Offer(requite.Arrival{
			Agent: agent, Candidates: body.Candidates, Weights: body.Weights, WeightsBack: body.WeightsBack,
		}, &offer)
		return object{
			"ticket": fmt.Sprint(offer.Ticket), "shown": offer.Shown,
			"expected_matches": offer.ExpectedMatches, "empty_reason": offer.EmptyReason.String(),
		}, err
	})
	post(mux, "/choose", func(ctx context.Context, body choiceBody) (object, error) {
		if body.Chosen == nil {
			return nil, fmt.Errorf(`%w: "chosen" is missing`, errBadRequest)
		}
		outcome, err := market.Choose(ctx, body.Ticket, *body.Chosen)
		return object{"outcome": outcome.Kind.String()}, err
	})
	post(mux, "/decline", func(ctx context.Context, body ticketBody) (object, error) {
		return object{}, market.Decline(ctx, body.Ticket)
	})
	post(mux, "/reopen", func(ctx context.Context, body who) (object, error) {
		agent, err := body.agent()
		if err != nil {
			return nil, err
		}
		changed, err := market.Reopen(ctx, agent)
		return object{"changed": changed}, err
	})
	mux.HandleFunc("GET /status", func(w http.ResponseWriter, r *http.Request) {
		lag, lagErr := market.Lag(r.Context())
		totals, err := market.Totals()
		reply(w, object{
			"open_offers": totals.OpenOffers, "requests": totals.Requests, "matches": totals.Matches, "lag": lag,
		}, errors.Join(err, lagErr))
	})
	return mux
}

func post[Body any](mux *http.ServeMux, path string, answer func(context.Context, Body) (object, error)) {
	mux.HandleFunc("POST "+path, func(w http.ResponseWriter, r *http.Request) {
		var body Body
		decoder := json.NewDecoder(http.MaxBytesReader(w, r.Body, mostBodyBytes))
		decoder.DisallowUnknownFields()
		err := decoder.Decode(&body)
		if _, end := decoder.Token(); err == nil && end != io.EOF {
			err = errors.New("something follows the object")
		}
		if err != nil {
			reply(w, nil, fmt.Errorf("%w: %w", errBadRequest, err))
			return
		}
		result, err := answer(r.Context(), body)
		reply(w, result, err)
	})
}

func reply(w http.ResponseWriter, result object, err error) {
	w.Header().Set("Content-Type", "application/json")
	if err != nil {
		w.WriteHeader(statusOf(err))
		result = object{"error": err.Error()}
	}
	json.NewEncoder(w).Encode(result)
}

// statusOf gives 503 for what the caller should send again.
func statusOf(err error) int {
	for _, known := range []struct {
		status int
		kinds  []error
	}{
		{http.StatusServiceUnavailable, []error{replica.ErrUnavailable, requite.ErrClosed}},
		{http.StatusNotFound, []error{requite.ErrUnknownTicket}},
		{http.StatusConflict, []error{requite.ErrTicketUsed, requite.ErrAgentDone}},
		{http.StatusBadRequest, []error{
			errBadRequest, requite.ErrInvalidArgument, requite.ErrInvalidWeight, requite.ErrNotShown, requite.ErrTooLarge,
		}},
	} {
		for _, kind := range known.kinds {
			if errors.Is(err, kind) {
				return known.status
			}
		}
	}
	return http.StatusInternalServerError
}

package rig

import (
	"context"

	"ltebench/internal/network/core"
	"ltebench/internal/proto/nas"
	"ltebench/internal/rigapi"
	"ltebench/testplans"
)

func loopMode(mode testplans.LoopMode) nas.LoopMode {
	return map[testplans.LoopMode]nas.LoopMode{testplans.LoopA: nas.LoopA, testplans.LoopC: nas.LoopC, testplans.LoopD: nas.LoopD, testplans.LoopE: nas.LoopE}[mode]
}

func (n network) ActivateTestMode(ctx context.Context, mode testplans.LoopMode) error {
	return n.core.SetTestMode(ctx, new(loopMode(mode)))
}

func (n network) sendTestControl(ctx context.Context, m nas.Message) error {
	return blame(n.core.SendTestControl(ctx, m), core.ErrUEState)
}

func (n network) CloseLoop(ctx context.Context, mode testplans.LoopMode, loop rigapi.Loop) error {
	m := &nas.CloseTestLoop{Mode: loopMode(mode)}
	if mode == testplans.LoopC {
		m.MBSFNArea, m.MCH, m.LCID = loop.Area, loop.MCH, loop.LCID
	}
	setUpSidelinkLoop(m, loop.Sidelink)
	return n.sendTestControl(ctx, m)
}

func (n network) OpenLoop(ctx context.Context) error {
	return n.sendTestControl(ctx, &nas.OpenTestLoop{})
}

func (n network) RequestMBMSCounter(ctx context.Context) error {
	return n.sendTestControl(ctx, &nas.MBMSCounterRequest{})
}

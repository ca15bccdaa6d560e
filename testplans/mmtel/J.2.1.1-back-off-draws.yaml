format: 1
id: mmtel/J.2.1.1-back-off-draws
title: Each back-off of SSAC is drawn anew
source: TS 24.173 clause J.2.1.1
pics: pc_MMTEL and pc_MMTEL_Video and pc_SSAC
purposes:
  1: {text: Five back-offs in a row are not all of one length., faults: [constant-ssac-back-off]}
cells: {1: serving}
values:
  barring: {1: {ssac: {voice: {factor: 0, time: 64s}, video: {factor: 0, time: 64s}}}}
  open: {1: {ssac: {}}}
  resolution: 1.5s
preamble:
  state: switched-off
  steps:
    - {step: 1, procedure: ims-registration}
    - {step: 2, far_end: busy}
guard: 20min
steps:
  - for_each: {kind: [voice, video]}
    steps:
      - {step: 1A, modify_si: $barring}
      - {step: 1B, wait: 1s}
      - {step: 1C, attempts: $kind, every: 2s, passing: none, as: barred1}
      - {step: 1D, modify_si: $open}
      - {step: 1E, attempts: $kind, count: 90, every: 1s, until_one_passes: true, as: again1}
      - {step: 2A, modify_si: $barring}
      - {step: 2B, wait: 1s}
      - {step: 2C, attempts: $kind, every: 2s, passing: none, as: barred2}
      - {step: 2D, modify_si: $open}
      - {step: 2E, attempts: $kind, count: 90, every: 1s, until_one_passes: true, as: again2}
      - {step: 3A, modify_si: $barring}
      - {step: 3B, wait: 1s}
      - {step: 3C, attempts: $kind, every: 2s, passing: none, as: barred3}
      - {step: 3D, modify_si: $open}
      - {step: 3E, attempts: $kind, count: 90, every: 1s, until_one_passes: true, as: again3}
      - {step: 4A, modify_si: $barring}
      - {step: 4B, wait: 1s}
      - {step: 4C, attempts: $kind, every: 2s, passing: none, as: barred4}
      - {step: 4D, modify_si: $open}
      - {step: 4E, attempts: $kind, count: 90, every: 1s, until_one_passes: true, as: again4}
      - {step: 5A, modify_si: $barring}
      - {step: 5B, wait: 1s}
      - {step: 5C, attempts: $kind, every: 2s, passing: none, as: barred5}
      - {step: 5D, modify_si: $open}
      - {step: 5E, attempts: $kind, count: 90, every: 1s, until_one_passes: true, as: again5}
      - step: 6
        check: >-
          max(again1.passed_at - barred1.time, again2.passed_at - barred2.time,
          again3.passed_at - barred3.time, again4.passed_at - barred4.time, again5.passed_at - barred5.time) -
          min(again1.passed_at - barred1.time, again2.passed_at - barred2.time,
          again3.passed_at - barred3.time, again4.passed_at - barred4.time, again5.passed_at - barred5.time) > resolution
        tp: 1
        verdict: P
notes:
  - Each round bars a call, lifts the barring, and dials each second until the timer lets a call through.
  - The back-offs of a sound device spread evenly over 38.4 s. Five lie within 3 s, twice the resolution, less than once in 5,000 times, so it fails at most one run in 2,500.

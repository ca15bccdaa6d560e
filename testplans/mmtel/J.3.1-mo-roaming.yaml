format: 1
id: mmtel/J.3.1-mo-roaming
title: What the management object exempts from PS data off, when roaming
same_as: mmtel/J.3.1-mo-home
purposes:
  1: {text: "In a visited network the list for roaming counts, or else that for home.", faults: [uses-home-list-when-roaming, no-home-list-when-roaming]}
broadcast:
  1: {plmn: visited}
values:
  rows:
    - {start: {data_off: false}, mo: {exempt_at_home: both, exempt_roaming: none}, voice: none, video: none}
    - {start: {data_off: false}, mo: {exempt_at_home: video, exempt_roaming: voice}, voice: all, video: none}
    - {start: {data_off: false}, mo: {exempt_at_home: voice, exempt_roaming: video}, voice: none, video: all}
    - {start: {data_off: false}, mo: {exempt_at_home: none, exempt_roaming: both}, voice: all, video: all}
    - {start: {data_off: false}, mo: {exempt_at_home: voice}, voice: all, video: none}
    - {start: {data_off: false}, mo: {exempt_at_home: video}, voice: none, video: all}

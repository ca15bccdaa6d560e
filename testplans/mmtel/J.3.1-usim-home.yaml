format: 1
id: mmtel/J.3.1-usim-home
title: The USIM's exemptions from PS data off come first, at home
same_as: mmtel/J.3.1-mo-home
pics: pc_MMTEL and pc_PS_Data_Off and pc_PS_Data_Off_USIM
purposes:
  1: {text: "The USIM's list for home counts, whatever the management object says.", faults: [prefers-mo-to-usim, uses-roaming-list-at-home]}
values:
  rows:
    - {start: {data_off: false, usim: {exempt_at_home: both, exempt_roaming: none}}, mo: {}, voice: all, video: all}
    - {start: {data_off: false, usim: {exempt_at_home: voice, exempt_roaming: video}}, mo: {exempt_at_home: video}, voice: all, video: none}
    - {start: {data_off: false, usim: {exempt_at_home: video, exempt_roaming: voice}}, mo: {exempt_at_home: voice}, voice: none, video: all}

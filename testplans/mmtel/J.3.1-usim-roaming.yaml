format: 1
id: mmtel/J.3.1-usim-roaming
title: The USIM's exemptions from PS data off come first, when roaming
same_as: mmtel/J.3.1-mo-roaming
pics: pc_MMTEL and pc_PS_Data_Off and pc_PS_Data_Off_USIM
purposes:
  1: {text: "The USIM's list for roaming counts, whatever the management object says.", faults: [prefers-mo-to-usim, uses-home-list-when-roaming]}
values:
  rows:
    - {start: {data_off: false, usim: {exempt_at_home: none, exempt_roaming: both}}, mo: {}, voice: all, video: all}
    - {start: {data_off: false, usim: {exempt_at_home: video, exempt_roaming: voice}}, mo: {exempt_roaming: video}, voice: all, video: none}
    - {start: {data_off: false, usim: {exempt_at_home: voice, exempt_roaming: video}}, mo: {exempt_roaming: voice}, voice: none, video: all}

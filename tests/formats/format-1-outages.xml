<?xml version="1.0" encoding="UTF-8"?>
<!-- Frozen: every later gridrel must read this file with the same meaning. Never edit it. -->
<network format="1">
  <bus id="A" maintenance="0.1" maintenance-time="1 d"/>
  <bus id="B"/>
  <source id="grid" bus="A"/>
  <chain from="A" to="B">
    <breaker id="Q" withdrawable="true" reclosing="true"/>
    <fuse id="F" fuse-saving="true"/>
    <line id="Линия 1" length="2" temporary="0.1" temporary-per-km="0.3"/>
  </chain>
  <cable id="W" from="A" to="B" length="1" repair-time="16" age="12">
    <model name="cable-ageing" field="5" temperature="85"/>
  </cable>
  <common-cause id="route" members="Линия 1; W" short-circuit="0.01" repair-time="30"/>
  <load id="L" bus="B" power="1" cost-per-kw="2" cost-per-kwh="5"
        max-failure-rate="0.5" max-outage-time="4" max-unavailability="30 min"/>
</network>

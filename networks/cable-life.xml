<?xml version="1.0" encoding="UTF-8"?>
<!-- `gridrel component` draws the four classical scatter plots of insulation life for W1: at the stated swings and
     at half of them. The constants are illustrative, and describe no real material. -->
<network format="1" name="Cable life under fluctuating stress (illustrative data)">
  <bus id="supply"/>
  <bus id="cable-end"/>
  <source id="grid" bus="supply"/>
  <chain from="supply" to="cable-end">
    <breaker id="Q1"/>
    <cable id="W1" length="1" age="10" short-circuit-per-km="0.02" repair-time="24">
      <model name="cable-ageing" field="3" temperature="280 K" field-swing="10 %" temperature-swing="10 %"
             activation="1500" synergy="500" endurance="2" threshold-field="2" reference-temperature="293 K"
             design-life="70" design-temperature="293 K" shape="2"/>
    </cable>
  </chain>
  <load id="workshop" bus="cable-end"/>
</network>

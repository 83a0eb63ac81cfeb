<?xml version="1.0" encoding="UTF-8"?>
<!-- Three separate small systems, one for each equipment model. The data are illustrative. -->
<network format="1" name="Equipment models (illustrative data)">
  <bus id="supply"/>
  <bus id="motor-terminals"/>
  <bus id="cable-end"/>
  <bus id="island"/>
  <source id="grid" bus="supply"/>

  <breaker id="Q1" from="supply" to="motor-terminals"/>
  <motor id="M1" bus="motor-terminals" power="0.03" short-circuit="0.08" repair-time="50">
    <model name="motor-protection" emergencies="0.8" period="5" trip-mean="50" trip-sd="25"
           operator-scale="16" limit-time="59" life-mean="15000" life-sd="2500"/>
  </motor>

  <chain from="supply" to="cable-end">
    <breaker id="Q2"/>
    <cable id="W1" length="2" age="10" short-circuit-per-km="0.02" repair-time="24">
      <model name="cable-ageing" field="5" temperature="85" field-swing="0.05" temperature-swing="5"/>
    </cable>
  </chain>
  <load id="workshop" bus="cable-end"/>

  <generator id="G1" bus="island" repair-time="24">
    <model name="generator-wear" hours-per-year="8000" brush-holders="4" brushes="4" rings="2" wires="4"
           brush-life-mean="12000" brush-life-sd="2000"/>
  </generator>
  <load id="camp" bus="island"/>
</network>

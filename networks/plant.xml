<?xml version="1.0" encoding="UTF-8"?>
<!-- A plant fed by two 10 kV cables of different ages, with pump motors and a standby generator
     for its essential board. All data are illustrative. -->
<network format="1" name="Plant with motors, a standby set and ageing cables (illustrative data)" switching-time="0.5">
  <type id="cable-10kV" short-circuit-per-km="0.02" repair-time="24">
    <model name="cable-ageing" field="5" temperature="85" field-swing="0.05" temperature-swing="5"/>
  </type>
  <type id="breaker" open-circuit="0.005" repair-time="4" stuck-rate="0.02" inspection-interval="1 yr"/>
  <type id="section" short-circuit="0.002" repair-time="5"/>
  <type id="transformer" short-circuit="0.005" repair-time="48" one-way="true">
    <model name="weibull" shape="3.5" scale="45 yr"/>
  </type>
  <type id="pump" customers="1" power="55 kW" short-circuit="0.08" repair-time="50">
    <model name="motor-protection" emergencies="0.8" period="5" trip-mean="50" trip-sd="25"
           operator-scale="16" limit-time="59" life-mean="15000" life-sd="2500"/>
  </type>

  <bus id="substation-1"/>
  <bus id="substation-2"/>
  <bus id="section-I" type="section"/>
  <bus id="section-II" type="section"/>
  <bus id="workshop" type="section"/>
  <bus id="pump-house" type="section"/>
  <bus id="pump-1"/>
  <bus id="pump-2"/>
  <bus id="essential" type="section"/>
  <bus id="standby"/>

  <source id="grid-1" bus="substation-1" open-circuit="0.05" repair-time="2"/>
  <source id="grid-2" bus="substation-2" open-circuit="0.05" repair-time="2"/>

  <chain from="substation-1" to="section-I">
    <breaker id="Q1"/>
    <cable id="W1" type="cable-10kV" length="2.4" age="22"/>
    <breaker id="Q3" type="breaker"/>
  </chain>
  <chain from="substation-2" to="section-II">
    <breaker id="Q2"/>
    <cable id="W2" type="cable-10kV" length="3.1" age="8"/>
    <breaker id="Q4" type="breaker"/>
  </chain>
  <breaker id="Q5" type="breaker" from="section-I" to="section-II" normally-open="true" automatic="true"/>

  <chain from="section-I" to="workshop">
    <breaker id="Q6" type="breaker"/>
    <cable id="W3" type="cable-10kV" length="0.6" age="22"/>
    <transformer id="T1" type="transformer" age="22"/>
    <breaker id="Q7"/>
  </chain>
  <chain from="section-II" to="pump-house">
    <breaker id="Q8" type="breaker"/>
    <cable id="W4" type="cable-10kV" length="0.4" age="8"/>
    <transformer id="T2" type="transformer" age="8"/>
    <breaker id="Q9"/>
  </chain>
  <breaker id="Q10" type="breaker" from="pump-house" to="pump-1"/>
  <breaker id="Q11" type="breaker" from="pump-house" to="pump-2"/>
  <motor id="M1" type="pump" bus="pump-1" age="3"/>
  <motor id="M2" type="pump" bus="pump-2" age="3"/>

  <!-- The set never feeds back into the workshop. It fails to start 3 times in 100, which takes 4 hours to mend. -->
  <breaker id="Q12" type="breaker" from="workshop" to="essential" one-way="true"/>
  <breaker id="Q13" from="standby" to="essential" normally-open="true" automatic="true"
           stuck-probability="0.03" switching-time="4"/>
  <generator id="G1" bus="standby" age="6" repair-time="24">
    <model name="generator-wear" hours-per-year="300" brush-holders="4" brushes="4" rings="2" wires="4"
           brush-life-mean="12000" brush-life-sd="2000"/>
  </generator>

  <load id="machines" bus="workshop" customers="1" power="600 kW"/>
  <load id="control-room" bus="essential" customers="1" power="40 kW"/>
</network>

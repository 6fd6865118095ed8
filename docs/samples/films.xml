<db>
  <film id="face-off"><title>Face/Off</title><cast idref="cage"/><cast idref="travolta"/></film>
  <film id="moonstruck"><title>Moonstruck</title><cast idref="cage"/></film>
  <film id="hairspray"><title>Hairspray</title><cast idref="travolta"/></film>
  <actor id="cage">Nicolas Cage</actor>
  <actor id="travolta">John Travolta</actor>
</db>

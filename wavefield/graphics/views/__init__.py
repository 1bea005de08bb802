"""What each view shows of a sea.

All motion, pressure and slopes come from the kernels that `sample` uses, and each frame depends on its time alone. The
header gives λ, c, c_g and the depth regime at the components' peak period, or at the mean period of up to eight waves.
On a current they are Doppler-shifted, and the speeds are over the ground.

- Exaggeration is stated in the picture. It enlarges the surface, the orbits and the drift alike, so a circle stays a
  circle. Depth has its own factor, which makes shallow water fill the picture. `exaggeration=1` gives true scale, which
  the ocean and the underwater view have unless told otherwise.
- Ripples fill out the spectrum's tail. They change no particle, colour bar or sampled value.
- Green arrows show a current against depth, and velocity arrows and the cloud's speeds include it. With `drift` it
  carries the particles, at true scale. It also carries ripples, and foam and motes except in a loop.
- A sea that spreads all round from the origin is framed by its rings. The section, the cutaway and the cloud end at a
  wall, and the header's height includes the reflection.
- Over a sloping bed, those three views end a little beyond the shoreline and hold about the last nine waves, or up to
  twenty to show the whole surf zone. The header is the sea at the bed's first point. Orbits may have an exaggeration
  of their own, and are drawn leaning along the bed. Surf is an illustration: it lies where the breaking factor falls,
  on the waves that would have passed 0.78 h. So are the swash, and the beach beyond a bed that ends at the shoreline.
  Land is drawn no higher than a tenth of the span, and troughs no lower than the bed.
- All components are drawn. With a million, a first picture on two cores takes half a minute in the ocean, and several
  minutes in a view with trails.
- Small pictures drop the pressure panel, and under 480 × 270 every label but the exaggeration. The font has Latin,
  Greek and Cyrillic letters only, so give a `title` for a file that is named in another script.
"""

<set>
  <tiles><tile name="floor" symmetry="X" weight="2"/><tile name="wall" symmetry="I"/></tiles>
  <neighbors><neighbor left="floor" right="floor"/><neighbor left="floor" right="wall"/><neighbor left="wall 1" right="wall 1"/></neighbors>
  <subsets><subset name="Bare"><tile name="floor"/></subset></subsets>
</set>

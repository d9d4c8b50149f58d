<?xml version="1.0" encoding="UTF-8"?>
<tileset version="1.10" name="ground" tilewidth="2" tileheight="2" tilecount="64" columns="8">
 <image source="ground.png" width="16" height="16"/>
 <transformations hflip="1" vflip="1" rotate="0" preferuntransformed="1"/>
 <wangsets>
  <wangset name="Moor" type="corner" tile="-1">
   <wangcolor name="heath" color="#808080" tile="-1" probability="1"/>
   <wangcolor name="bog" color="#808080" tile="-1" probability="0.6"/>
   <wangcolor name="rock" color="#808080" tile="-1" probability="0.3"/>
   <wangtile tileid="0" wangid="0,0,0,0,0,0,0,1"/>
   <wangtile tileid="1" wangid="0,0,0,0,0,0,0,2"/>
   <wangtile tileid="2" wangid="0,0,0,0,0,0,0,3"/>
   <wangtile tileid="3" wangid="0,0,0,0,0,1,0,1"/>
   <wangtile tileid="4" wangid="0,0,0,0,0,2,0,2"/>
   <wangtile tileid="5" wangid="0,0,0,0,0,3,0,3"/>
   <wangtile tileid="6" wangid="0,0,0,1,0,0,0,1"/>
   <wangtile tileid="7" wangid="0,0,0,1,0,1,0,0"/>
   <wangtile tileid="8" wangid="0,0,0,1,0,1,0,1"/>
   <wangtile tileid="9" wangid="0,0,0,2,0,0,0,2"/>
   <wangtile tileid="10" wangid="0,0,0,2,0,2,0,0"/>
   <wangtile tileid="11" wangid="0,0,0,2,0,2,0,2"/>
   <wangtile tileid="12" wangid="0,0,0,3,0,0,0,3"/>
   <wangtile tileid="13" wangid="0,0,0,3,0,3,0,0"/>
   <wangtile tileid="14" wangid="0,0,0,3,0,3,0,3"/>
   <wangtile tileid="15" wangid="0,1,0,1,0,1,0,1"/>
   <wangtile tileid="16" wangid="0,1,0,1,0,1,0,2"/>
   <wangtile tileid="17" wangid="0,1,0,1,0,1,0,3"/>
   <wangtile tileid="18" wangid="0,1,0,1,0,2,0,2"/>
   <wangtile tileid="19" wangid="0,1,0,1,0,3,0,3"/>
   <wangtile tileid="20" wangid="0,1,0,2,0,1,0,2"/>
   <wangtile tileid="21" wangid="0,1,0,2,0,2,0,1"/>
   <wangtile tileid="22" wangid="0,1,0,2,0,2,0,2"/>
   <wangtile tileid="23" wangid="0,1,0,3,0,1,0,3"/>
   <wangtile tileid="24" wangid="0,1,0,3,0,3,0,1"/>
   <wangtile tileid="25" wangid="0,1,0,3,0,3,0,3"/>
   <wangtile tileid="26" wangid="0,2,0,2,0,2,0,2"/>
   <wangtile tileid="27" wangid="0,3,0,3,0,3,0,3"/>
  </wangset>
 </wangsets>
</tileset>

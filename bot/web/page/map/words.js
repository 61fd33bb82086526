// The map's texts in Chinese.

export default {
  zh: {
    A: "起",
    B: "终",
    Lines: "线路",
    Crowding: "拥挤度",
    "What the map shows": "地图显示内容",
    "Zoom in": "放大",
    "Zoom out": "缩小",
    "Fit to the screen": "显示全部",
    "1 closure": "1 处停运",
    "{n} closures": "{n} 处停运",
    "Some positions are guessed from running times.": "部分车站位置按运行时间推算。",
    "Map of {network}. Arrow keys move it, and + and - zoom.":
      "{network}线路图。方向键移动，+ 和 - 缩放。",
    "Stations. Arrow keys move between them, and Enter chooses one.":
      "车站。用方向键切换，按回车键选择。",
    "Time of day": "时间",
    Now: "现在",
    "Try again": "重试",
    "Under 33% full": "满载率低于 33%",
    "33–66% full": "满载率 33–66%",
    "66% full or more": "满载率 66% 及以上",
    "No data": "无数据",
    "No trains": "无列车",
    "Fainter: estimated demand": "淡色：按估算客流",
    "Each direction is drawn on its right-hand side. Where lines share track, the fullest shows.":
      "每个方向画在行进方向的右侧。共线区段显示最拥挤的线路。",
    "The route shows the loads of its own trains.": "路线上显示的是所乘列车的拥挤度。",
    "Crowding could not be loaded.": "拥挤度加载失败。",
    "Loading crowding…": "正在加载拥挤度…",
    "No crowding data for this network": "该线网暂无拥挤度数据",
    "No crowding data for these trains": "这些列车暂无拥挤度数据",
    "No trains run at this time": "此时没有列车运行",
    "counted live on some trains": "部分列车为实时数据",
    "with riders' reports": "含乘客报告",
    "not live": "非实时",
    "may be out of date": "可能已过时",
  },
};

<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.paraload</groupId>
    <artifactId>paraload</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>paraload-reader</artifactId>
  <description>Reads ranges of a load's input on a worker's host, and sends the rows to the workers that store them</description>

  <dependencies>
    <dependency>
      <groupId>io.paraload</groupId>
      <artifactId>paraload-coordinator</artifactId>
    </dependency>
  </dependencies>
</project>
